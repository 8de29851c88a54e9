import { describe, expect, onTestFinished, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { openTab, startStudio } from '../support/studio.js'
import { fileHas, studioBrowser } from '../support/studio-user.js'

test("an invited author links to a colleague's post, and is offered the blog's tags and names", async () => {
  const admin = await Folder.blog()
  const host = await admin.serve('host')
  onTestFinished(() => host.stop())
  const [bob, jo] = [await invited(admin, host, 'bob', '--name', 'Bob Bee'), await invited(admin, host, 'jo')]
  bob.writePost('bob/蜂 (wax).md', { title: 'On wax', tags: 'Wax, bees' })
  bob.writePost('bob/secret.md', { title: 'Secret wax', draft: true })
  await bob.json('publish')
  jo.writePost('jo/candles.md', { title: 'Candles', tags: 'bees', draft: true }, 'Of wax.')
  const studio = await startStudio(jo)
  onTestFinished(() => studio.stop())
  const tab = await openTab(studio, 'untitled-0123abcd.md', 'jo')
  const links = () => tab.ask('links', { query: 'wax' })
  await soon(async () =>
    expect(await links()).toMatchObject([
      { title: 'On wax', state: 'published', author: 'Bob Bee' },
      { title: 'Candles', state: 'draft', href: 'candles.md' },
    ]),
  )
  expect(await tab.ask('suggestions')).toEqual({ tags: ['bees', 'Wax'], authors: ['Bob Bee'] })

  // Neither a part of Bob's folder nor a post of the same name may lead the link astray.
  const [{ href }] = await links()
  jo.writePost('bob/older.md', { title: 'Older' })
  jo.writePost(`jo/${decodeURIComponent(href.split('/').at(-2))}.md`, { title: 'Namesake' })
  await tab.save(`See [this](${href}).`, { title: 'Mine', with: ['Bob Bee'] })
  expect((await tab.ask('plan')).notes).toEqual([])
  const { url } = await tab.publish()
  const html = await (await fetch(url)).text()
  const [, target] = /See <a href="([^"]+)"/.exec(html)
  expect((await raw(host, new URL(target, url).pathname)).text).toMatch(/<h1[^>]*>On wax/)
  expect(html).toMatch(/authors\/bob\/"[^>]*>(?:<bdi>)?Bob Bee/)

  await host.stop()
  expect((await links()).map(({ title }) => title)).toContain('On wax')
})

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  test("Details offers tags and co-authors, describes the cover, and follows another program's edit", async () => {
    const blog = await Folder.blog(['alice', 'bob'])
    blog.writePost('bob/wax.md', { title: 'Wax', tags: 'wax, wild bees' })
    blog.writePost('alice/trip.md', { title: 'Trip', date: '2026-01-01 10:30' })
    const user = await open(blog)
    await user.edit('Trip')
    await user.click('Details')
    await user.click('Add wax')
    await user.type('moor, bee')
    await user.click('Add wild bees')
    await user.click('Add Bob')
    await user.type('Guest Writer')
    await user.fill({ 'Description of the cover': 'A hive' })
    await fileHas(
      blog,
      'alice/trip.md',
      'tags: [wax, moor, wild bees]\nwith: [Bob, Guest Writer]\ncover_alt: A hive',
    )
    await user.saved()

    const values = () =>
      Promise.all(
        ['Date', 'Time', 'Tags', 'Co-authors'].map((label) =>
          user.page.getByLabel(label, { exact: true }).inputValue(),
        ),
      )
    blog.writePost('alice/trip.md', { title: 'Trip', date: '2025-05-06 07:08', tags: 'other' })
    await soon(async () => expect(await values()).toEqual(['2025-05-06', '07:08', 'other', '']))

    // Key by key, since half a date is no date to a browser.
    await user.page.getByLabel('Date', { exact: true }).focus()
    await user.press('Backspace')
    await user.type('11122031')
    await fileHas(blog, 'alice/trip.md', 'date: 2031-11-12T07:08')
    expect(user.errors).toEqual([])
  })
})
