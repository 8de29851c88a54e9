// A writer's ways back, and what two tabs and a restart come to.

import { readFileSync } from 'node:fs'
import { describe, expect, onTestFinished, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder, slugsOf } from '../support/folder.js'
import { soon } from '../support/host.js'
import { postFiles, startStudio } from '../support/studio.js'
import { asUser, fileHas, studioBrowser } from '../support/studio-user.js'

const ESSAY = 'The bees came home late.'

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  async function withTrip() {
    const blog = await Folder.blog(['alice'])
    blog.writePost('alice/trip.md', { title: 'Trip', date: '2026-01-01' }, 'First.')
    await blog.json('publish')
    return { blog, user: await open(blog) }
  }
  async function anotherTab({ page }, url) {
    const tab = await page.context().newPage()
    await tab.goto(url)
    return asUser({ page: tab })
  }
  const shows = (user, text) => soon(async () => expect(await user.box('Text').innerText()).toContain(text))

  test('select all, one key and leaving loses nothing, although no save came between', async () => {
    const { user } = await withTrip()
    await user.page.clock.install()
    await user.click('New post')
    await user.box('Title').fill('Heather')
    await user.page.clock.pauseAt(Date.now() + 60_000)
    await user.box('Text').focus()
    await user.type(ESSAY)
    await user.press('Control+a')
    await user.type('x')
    await user.page.clock.resume()
    await user.link('Posts').click()
    await user.edit('Heather')
    await user.click('Details')
    await user.click('Earlier versions')
    await user.page.getByRole('radio', { name: ESSAY, checked: true }).waitFor()
    await user.click('Restore')
    await shows(user, ESSAY)
    expect(user.errors).toEqual([])
  })

  test('changes are discarded and brought back, and a deleted draft comes out of the trash', async () => {
    const { user } = await withTrip()
    await user.edit('Trip')
    await user.type(ESSAY)
    await user.click('Details')
    await user.click('Discard changes')
    await user.click('Yes, discard changes')
    await user.sees('as readers see it')
    expect(await user.page.locator('.saving').innerText()).toMatch(/^Published/)
    await user.click('Earlier versions')
    await user.page.getByRole('radio', { name: ESSAY }).check()
    await user.click('Restore')
    await shows(user, ESSAY)

    await user.link('Posts').click()
    await user.write('Regret', 'Not so bad.')
    await user.click('Details')
    await user.click('Delete draft')
    await user.click('Yes, delete draft')
    await user.link('Trash').click()
    await user.click('Restore Regret')
    await shows(user, 'Not so bad.')
    expect(user.errors).toEqual([])
  })

  test('a published post whose file is gone is restored from its page, and unpublished from the list', async () => {
    const { blog, user } = await withTrip()
    blog.remove('content/alice/trip.md')
    await user.sees('its file is not on this computer')
    await user.link('Trip').click()
    await user.sees('Restore it to edit it')
    await user.click('Restore')
    await shows(user, 'First.')
    blog.remove('content/alice/trip.md')
    await user.link('Posts').click()
    await user.click('Unpublish')
    await user.click('Yes, unpublish')
    await user.sees('Nothing here yet')
    expect(slugsOf(await blog.json('read'), 'alice')).toEqual([])
  })

  test('a second tab follows the post that the first has published', async () => {
    const { blog, user } = await withTrip()
    await user.write('Heather', ESSAY)
    await user.saved()
    const second = await anotherTab(user, user.page.url())
    await shows(second, ESSAY)
    await user.publish()
    await second.page.waitForURL(/heather\.md$/)
    await second.box('Text').pressSequentially('More. ')
    await second.publish()
    await shows(user, 'More.')
    expect([slugsOf(await blog.json('read'), 'alice'), postFiles(blog)]).toEqual([
      ['heather', 'trip'],
      ['heather.md', 'trip.md'],
    ])
  })

  test('after a restart the old tab hands its typing over, and no reload makes a copy', async () => {
    const { blog, user } = await withTrip()
    await user.edit('Trip')
    const unanswered = async (route) => {
      await route.fetch()
      await route.abort()
    }
    await user.page.route('**/call/save', unanswered)
    await user.type('Before ')
    await fileHas(blog, 'alice/trip.md', 'Before ')
    await user.page.unrouteAll({ behavior: 'wait' }).then(() => user.studio.stop('SIGKILL'))
    await user.type('after ')
    await user.sees(`if that begins with ${user.studio.origin}/ too`)
    const [download] = await Promise.all([user.page.waitForEvent('download'), user.click('Download my text')])
    expect(readFileSync(await download.path(), 'utf8')).toBe('# Trip\n\nBefore after First.\n')
    await user.page.waitForFunction(() => Object.values(localStorage).join().includes('Before after F'))

    const studio = await startStudio(blog, '--port', new URL(user.studio.url).port)
    onTestFinished(() => studio.stop('SIGKILL'))
    const second = await anotherTab(user, studio.url)
    await user.sees('has saved this')
    await second.edit('Trip')
    for (const word of ['One ', 'Two ']) {
      await second.box('Text').pressSequentially(word)
      await second.page.reload()
      await shows(second, word)
    }
    await shows(second, 'Before after First.')
    expect(postFiles(blog)).toEqual(['trip.md'])
  })

  test('a browser that keeps nothing is not said to', async () => {
    const { user } = await withTrip()
    await user.edit('Trip')
    await user.page.evaluate(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException('', 'QuotaExceededError')
      }
    })
    await user.studio.stop('SIGKILL')
    await user.type('Late ')
    expect(await user.page.getByRole('alert').innerText()).toContain('This browser cannot keep it')
  })
})
