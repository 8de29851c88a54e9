// The file is the truth, and saving never publishes.

import { readFileSync, renameSync } from 'node:fs'
import { describe, expect, onTestFinished, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder, slugsOf } from '../support/folder.js'
import { soon } from '../support/host.js'
import { A, FaultyNode } from '../support/proxy.js'
import { siteOf } from '../support/site.js'
import { fileHas, studioBrowser } from '../support/studio-user.js'

const utf8 = (text) => Buffer.from(text)
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')
const ODD = {
  Windows: [utf8, '\ufeff---\r\ntitle: Windows tail\r\n---\r\n\r\nThe word here.  \r\n\r\n\r\n'],
  Mixed: [utf8, '---\ntitle: "Mixed tail"\r\n---\nThe word here.\r\nNext\rLast'],
  Toml: [
    utf8,
    "+++\n# a note\ntitle   = 'Toml tail' # why\n[extra]\nx = [ 1,2 ]\n+++\nThe word here.\n\n* a\n+ b\n",
  ],
  Unknown: [
    utf8,
    '---\n\nzeta: &a {b: 1}\n# a note\nTitle:    Unknown tail\ntags:\n- x\nalso: *a\n---  \n\n\n\nThe word here.\t\n<!-- mine -->',
  ],
  Heading: [utf8, 'Heading tail\n====\nThe word here.\n\n\tcode\n\n1) e\u0301\u00a0\u2028\u200b\n'],
  Wide: [utf16, '---\r\ntitle: Wide tail\r\n---\r\nThe word here. 蜂🐝\r\n'],
  Big: [(text) => utf16(text).swap16(), '# Big tail #\n\nThe word here.\n'],
  Legacy: [
    (text) => Buffer.from(text, 'latin1'),
    '---\ntitle: Legacy tail\n---\nThe word here. Caf\xe9 \x93cr\xe8me\x94\n',
  ],
}

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  async function editing(fields = {}) {
    const blog = await Folder.blog(['alice'])
    blog.writePost('alice/trip.md', { title: 'Trip', date: '2026-01-01', ...fields }, 'First.')
    await blog.json('publish')
    const user = await open(blog)
    await user.edit('Trip')
    return { blog, user }
  }
  const published = async (blog) => (await siteOf(blog, blog.feeds.alice))['posts/trip/index.html']
  async function afterCron(blog) {
    await blog.json('publish')
    await blog.json('aggregate')
    return slugsOf(await blog.json('read'), 'alice')
  }

  test('opening an oddly formatted file changes nothing, and editing a word changes only that word', async () => {
    const blog = await Folder.blog(['alice'])
    for (const [name, [encode, text]] of Object.entries(ODD))
      blog.write(`content/alice/${name}.md`, encode(text))
    const user = await open(blog)
    for (const [name, [encode, text]] of Object.entries(ODD)) {
      const hex = () => readFileSync(blog.path(`content/alice/${name}.md`)).toString('hex')
      const becomes = (edited) => soon(() => expect(hex(), name).toBe(encode(edited).toString('hex')))
      await user.edit(`${name} tail`)
      await user.press('Control+s')
      await becomes(text)
      for (const key of ['Control+ArrowRight', 'ArrowRight', 'Control+Shift+ArrowRight'])
        await user.press(key)
      await user.type('honey')
      await becomes(text.replace('word', 'honey'))
      await user.box('Title').fill(`${name} end`)
      await becomes(text.replace('word', 'honey').replace('tail', 'end'))
      await user.link('Posts').click()
    }
    expect(user.errors).toEqual([])
  })

  test('a publish from cron takes neither a new post nor a half-finished edit', async () => {
    const { blog, user } = await editing()
    await user.type('Half ')
    await user.link('Posts').click()
    await user.write('New', 'Not yet')
    await user.link('Posts').click()
    await user.link('New').waitFor()
    await fileHas(blog, 'alice/trip.md', 'Half First.')
    const cron = await blog.run('publish', '--prune')
    expect([await afterCron(blog), cron.stdout]).toEqual([
      ['trip'],
      expect.stringMatching(/trip\.md.*studio/),
    ])
    expect(await published(blog)).not.toContain('Half')

    await user.edit('Trip')
    await user.click('Publish')
    expect(await user.page.locator('ins').innerText()).toBe('Half ')
    await user.click('Publish now')
    await user.link('View post').waitFor()
    expect(await published(blog)).toContain('Half First.')
    blog.writePost('alice/trip.md', { title: 'Trip' }, 'From another editor.')
    await blog.json('publish')
    expect(await published(blog)).toContain('From another editor.')
  })

  test('a half-finished edit stays held back under a new file name', async () => {
    const { blog, user } = await editing()
    await user.type('Half ')
    await fileHas(blog, 'alice/trip.md', 'Half First.')
    renameSync(blog.path('content/alice/trip.md'), blog.path('content/alice/journey.md'))
    await user.sees('moved or deleted')
    await blog.json('publish', '--prune')
    expect(await afterCron(blog)).toEqual(['trip'])
    expect(await published(blog)).not.toContain('Half')
  })

  test('what has failed to publish is not sent by a later publish, and can be tried again', async () => {
    const node = await FaultyNode.start()
    onTestFinished(() => node.close())
    const blog = await Folder.blog(['alice'], { ...node.env, BATCH_ID: A })
    await blog.json('post', 'alice', 'Trip', 'First.')
    const user = await open(blog)
    async function failToPublish() {
      await user.click('Publish')
      await user.sees('Public for good')
      await node.interrupting(() => user.click('Publish now').then(() => user.sees('cut off')))
      await blog.json('publish')
    }
    await user.edit('Trip')
    await user.type('EDIT-MARK ')
    await failToPublish()
    await user.click('Not yet')
    await user.link('Posts').click()
    await user.write('Regret', 'NEW-MARK')
    await failToPublish()
    expect(node.marks).toEqual([])
    await user.click('Publish now')
    await user.link('View post').waitFor()
    expect(node.marks).toEqual(['NEW-MARK'])
  })

  test('a new post survives a reload, needs a title, and takes its address from the last one', async () => {
    const { blog, user } = await editing()
    await user.link('Posts').click()
    await user.write('', 'Text')
    await user.page.reload()
    await user.click('Publish')
    await user.sees('has no title yet')
    await user.click('Not yet')
    await user.box('Title').fill('Working title')
    await user.click('Preview')
    await user.page.frameLocator('iframe').getByRole('heading', { name: 'Working title' }).waitFor()
    await user.click('Edit')
    await user.box('Title').fill('Trip')
    await user.click('Publish')
    await user.sees('/posts/alice/trip-2/')
    await user.click('Publish now')
    await user.link('View post').waitFor()
    expect(Object.keys(blog.files('content/alice')).filter((name) => name[0] !== '_')).toEqual([
      'trip-2.md',
      'trip.md',
    ])
    expect(user.page.url()).toMatch(/trip-2\.md$/)
  })

  test('front matter that cannot be read is mended in the text', async () => {
    const { blog, user } = await editing()
    blog.write('content/alice/trip.md', '+++\ntitle = "Broken\n+++\nText')
    await user.page.locator('.notice').waitFor()
    for (const key of ['Control+Home', 'ArrowDown', 'End', '"']) await user.press(key)
    await soon(async () => expect(await user.box('Title').inputValue()).toBe('Broken'))
    await user.page.locator('.notice').waitFor({ state: 'detached' })
    expect(await user.box('Text').innerText()).toBe('Text')
  })

  test('only the text that was shown is published', async () => {
    const { blog, user } = await editing()
    await user.click('Publish')
    await user.sees('Public for good')
    blog.writePost('alice/trip.md', { title: 'Trip' }, 'Unseen.')
    await user.click('Publish now')
    await user.sees('nothing was published')
    expect(await published(blog)).toContain('First.')
  })

  test("another program's change shows up, and if both have changed, both texts are kept", async () => {
    const { blog, user } = await editing()
    blog.writePost('alice/trip.md', { title: 'Journey' }, 'Second.')
    await user.sees('Second.')
    expect(await user.box('Title').inputValue()).toBe('Journey')

    await user.page.route(
      '**/call/save',
      (route) => {
        blog.writePost('alice/trip.md', { title: 'Journey' }, 'Theirs.')
        return route.continue()
      },
      { times: 1 },
    )
    await user.type('Mine. ')
    await user.sees('both texts are kept')
    const texts = (dir) => Object.values(blog.files(dir)).map((bytes) => String(bytes).split('\n').at(-2))
    await soon(() =>
      expect(texts('content/alice')).toEqual(expect.arrayContaining(['Mine. Second.', 'Theirs.'])),
    )
    expect(await afterCron(blog)).toEqual(['trip'])

    await user.click('Use mine in its place')
    await fileHas(blog, 'alice/trip.md', 'Mine. Second.')
    expect(texts('.blog/trash')).toEqual(['Theirs.'])
  })

  test('typing that never pauses is saved as it goes, and closing the tab saves the rest', async () => {
    const { blog, user } = await editing()
    // The page's clock moves only as the test says, so two seconds are two seconds on any machine.
    await user.page.clock.install()
    await user.page.clock.pauseAt(Date.now() + 60_000)
    for (const letter of 'abcdefghij') {
      await user.type(letter)
      await user.page.clock.runFor(150)
    }
    await fileHas(blog, 'alice/trip.md', '\nabc')
    await user.type('-last ')
    await user.page.close({ runBeforeUnload: true })
    await fileHas(blog, 'alice/trip.md', 'abcdefghij-last First.')
  })

  test('what is typed after the server is killed is kept in the browser, and saved by the next studio', async () => {
    const { blog, user } = await editing()
    await user.type('Before ')
    await fileHas(blog, 'alice/trip.md', 'Before')
    await user.saved()
    await user.studio.stop('SIGKILL')
    await user.type('after ')
    await user.sees('The studio is not running')
    user.page.on('dialog', (dialog) => dialog.accept())
    const { child, output } = blog.start(['studio', '--port', new URL(user.studio.url).port])
    await soon(() => expect(output.stdout).toContain('token='))
    await user.page.goto(output.stdout.trim())
    await fileHas(blog, 'alice/trip.md', 'Before after First.').finally(() => child.kill())
  })

  test('a post is scheduled, restored to an earlier version, and unpublished', async () => {
    const { blog, user } = await editing()
    await user.type('Second. ')
    await user.publish()
    await user.click('Details')
    await user.click('Earlier versions')
    await user.click('Restore')
    await fileHas(blog, 'alice/trip.md', '---\nFirst.')
    await blog.json('publish')
    expect(await published(blog)).toContain('Second.')

    await user.click('Details')
    await user.click('Unpublish')
    await user.click('Yes, unpublish')
    await user.sees('The post is a draft.')
    expect(await afterCron(blog)).toEqual([])

    await user.fill({ Date: `${new Date().getFullYear() + 2}-01-02`, Time: '03:04' })
    await user.click('Close')
    await user.publish('Schedule')
    await user.box('Text').pressSequentially('More ')
    await user.sees('Schedule it again')
    await user.publish('Schedule')
    await user.sees('Scheduled')
    expect(await afterCron(blog)).toEqual([])
    blog.clock.ahead = 3 * 366 * 86_400_000
    expect(await afterCron(blog)).toEqual(['trip'])
  })
})
