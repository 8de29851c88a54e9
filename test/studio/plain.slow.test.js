import { describe, expect, onTestFinished, test } from 'vitest'
import { withBlog } from '../../dist/folder/blog.js'
import { Session } from '../../dist/folder/session.js'
import { NO_BROWSER } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { invited, serving, soon } from '../support/host.js'
import { JARGON, OF_PAYING } from '../support/jargon.js'
import { A, B, FaultyNode } from '../support/proxy.js'
import { picture } from '../support/rich-blog.js'
import { startStudio } from '../support/studio.js'
import { studioBrowser } from '../support/studio-user.js'

const post = (head, body = 'Text.') => `---\n${head}\n---\n\n${body}\n`

/** By the name of the file. */
const FAULTY = {
  date: post('date: 03/04/2025'),
  'no-date': post('date: 2025-02-31'),
  language: post('lang: not one'),
  wip: post('title: "[WIP] Honey"'),
  tag: post('tags: [draft]'),
  flag: post('hidden: true'),
  maybe: post('draft: maybe'),
  password: post('password: x'),
  'never-ends': '---\ntitle: A\n\nText.\n',
  twice: post('title: A\nTitle: B'),
  unreadable: '+++\ntitle = [a\n+++\nText.\n',
  stray: 'members: yes\n\nText.\n',
  note: post('title: Note', 'DO NOT PUBLISH\n\nText.'),
  merge: post('title: Merge', '<<<<<<< HEAD\nA\n=======\nB\n>>>>>>> other'),
  comment: post('title: Comment', 'A <!-- never closed'),
  links: post(
    'title: Links\nauthor: Eve',
    '[a](a.md) ![b](b.png) ![c](https://c.example/c.png) [d](/d/) [e](javascript:e) {% x %}',
  ),
  taken: post('slug: one'),
  'drafts/folder': post('title: Folder'),
  empty: '',
  binary: Buffer.from([0, 1, 2, 0, 0, 255, 0, 3]),
}

async function hosted() {
  const node = await FaultyNode.start()
  onTestFinished(() => node.close())
  node.batches.delete(B)
  const admin = await Folder.blog([], node.env)
  const host = await admin.serve('host')
  onTestFinished(() => host.stop())
  return { node, admin, host, dana: await invited(admin, host, 'dana') }
}

async function started(folder) {
  const studio = await startStudio(folder)
  onTestFinished(() => studio.stop())
  const failure = (name, given) =>
    studio.call(name, given).then(
      () => 'It worked.',
      ({ message }) => message,
    )
  return { ...studio, failure }
}

test('an invited author is told what to ask for when her space is full, the storage ends or the blog is down', async () => {
  const { node, admin, host, dana } = await hosted()
  dana.write('content/dana/hive.md', post('title: Hive\ndraft: true'))
  const studio = await started(dana)
  const told = async (words) => {
    const message = await studio.failure('plan', { handle: 'dana', path: 'hive.md' })
    expect(message).toMatch(words)
    for (const banned of [JARGON, OF_PAYING]) expect(message).not.toMatch(banned)
  }
  await admin.json('author', 'quota', 'dana', '0.01MB')
  await told(/Your space.*Ask the admin for more space\.$/i)
  await admin.json('author', 'quota', 'dana', '50MB')
  await told('It worked.')
  node.batches.delete(A)
  await host.stop()
  await told('cannot be reached')
  const again = await admin.serve('host', '--port', new URL(host.url).port)
  onTestFinished(() => again.stop())
  await told("Ask the admin to extend the blog's storage.")
  expect(await studio.failure('storage')).toContain("extend the blog's storage")
})

test('whoever pays is sent to Publishing, and the terminal has what a writer is spared', async () => {
  const node = await FaultyNode.start()
  let closing
  const close = () => (closing ??= node.close())
  onTestFinished(close)
  const blog = await Folder.blog(['alice'], node.env)
  await blog.json('postage', 'use', A)
  blog.write('content/alice/hive.md', post('title: Hive\ndraft: true'))
  const studio = await started(blog)
  const plan = () => studio.failure('plan', { handle: 'alice', path: 'hive.md' })
  const key = blog.read('.blog/keys/alice.key')
  blog.write('.blog/keys/alice.key', 'ab'.repeat(32))
  expect(await plan()).toMatch(/^The key on this computer is not the one that the blog knows/)
  await soon(() => expect(studio.output.stderr).toContain('.blog/keys/alice.key'))
  blog.write('.blog/keys/alice.key', key)
  node.batches.delete(A)
  expect(await plan()).toBe('The postage has expired. Bring the blog back under Publishing.')
  await close()
  expect(await plan()).toMatch(/^Cannot reach a Bee node .* Check that your Bee node is running\.$/)
})

test('the name given at an import is the byline, and its report is by kind and names posts by their titles', async () => {
  const old = new Folder()
  for (let day = 10; day < 30; day++)
    old.write(
      `_posts/2020-01-${day}-old-${day}.md`,
      post(`title: Old ${day}\nauthor: admin-user`, `![](/img/${day}.png)`),
    )
  old.write('_posts/2020-02-01-idea.md', post('title: Idea\nauthor: admin-user\ntags: [private]'))
  const studio = await started(new Folder())
  const body = JSON.stringify({ path: old.dir, name: 'Zoë Lee' })
  const lines = (await (await fetch(`${studio.base}call/import`, { method: 'POST', body })).text())
    .trim()
    .split('\n')
  const warnings = lines.flatMap((line) => JSON.parse(line).warning ?? [])
  expect(warnings).toEqual(
    expect.arrayContaining([
      '"Idea": It is a draft, since something in it looks private or unfinished.',
      '"Old 10": The picture "10.png" did not come with it. Open the post to add it. (And 19 more like this.)',
    ]),
  )
  expect(warnings.join('\n')).not.toMatch(JARGON)
  expect((await studio.call('overview')).writers[0].name).toBe('Zoë Lee')
})

test("a profile's links get their https, and what is no link is named", async () => {
  const studio = await started(await Folder.blog(['alice']))
  const publish = (changes) =>
    studio.failure('publishProfile', {
      handle: 'alice',
      name: 'Alice',
      bio: '',
      avatar: '',
      links: [],
      ...changes,
    })
  expect(await publish({ links: ['my shop'] })).toMatch(/^"my shop" cannot be a link\./)
  expect(await publish({ name: '' })).toMatch(/^Give a name/)
  expect(await publish({ links: ['example.com', 'ann@example.com'] })).toBe('It worked.')
  const { links } = await studio.call('profile', { handle: 'alice' })
  expect(links).toEqual(['https://example.com', 'mailto:ann@example.com'])
})

test('a site in the menu gets its https, and a page of the blog stays a path', async () => {
  const studio = await started(await Folder.blog(['alice']))
  const menu = ['example.com', 'about/', 'feed.xml'].map((url) => ({ title: 'Item', url }))
  await studio.call('saveSettings', { ...(await studio.call('settings')), url: '', menu })
  const saved = (await studio.call('settings')).menu.map(({ url }) => url)
  expect(saved).toEqual(['https://example.com', 'about/', 'feed.xml'])
})

test.each([
  [{ lang: 'German' }, 'That is no language code'],
  [{ timezone: 'Mars' }, 'That is no time zone'],
  [{ menu: [{ title: 'About', url: 'javascript:x' }] }, 'Item 1 of the menu needs an address'],
])('the settings %j are refused by the names of their fields', async (change, words) => {
  const studio = await started(await Folder.blog(['alice']))
  await expect(
    studio.call('saveSettings', { ...(await studio.call('settings')), url: '', ...change }),
  ).rejects.toThrow(words)
})

test.each([
  ['Jane Doe', ['Jane Doe', 'Moira Lee']],
  ['Jan', ['Moira Lee', 'drjanedoe']],
  ['Moira Lee', ['Moira Lee', 'drjanedoe']],
])('among several authors, the name %s goes only to a login that spells it', async (name, bylines) => {
  const old = new Folder()
  for (const author of ['drjanedoe', 'Moira Lee'])
    old.write(`_posts/2020-01-01-by-${author[0]}.md`, post(`title: By ${author}\nauthor: ${author}`))
  const studio = await started(new Folder())
  expect((await studio.call('import', { path: old.dir, name })).bylines.sort()).toEqual(bylines)
})

test("an import fetches the pictures that it lacks from the old blog's address", async () => {
  const hive = await picture(9, 9).png().toBuffer()
  const site = await serving(({ url }, response) =>
    url === '/img/hive.png' ? response.end(hive) : response.writeHead(404).end(),
  )
  onTestFinished(site.close)
  const [old, blog] = [new Folder(), new Folder()]
  old.write('_posts/2020-01-01-bees.md', post('title: Bees', '![](/img/hive.png) ![](/img/lost.png)'))
  await (await started(blog)).call('import', { path: old.dir, name: 'Zoe', url: site.url })
  const pictures = Object.entries(blog.files('content/zoe')).filter(([name]) => name.endsWith('.png'))
  expect(pictures).toEqual([[expect.stringMatching(/hive\.png$/), hive]])
  expect(blog.read('content/zoe/bees.md')).toContain(`(${pictures[0][0]})`)
})

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  /** All that is shown or read out, but for the post's own text. */
  async function wordsOn({ page }) {
    await page.locator('.progress').waitFor({ state: 'detached' })
    return page.evaluate(() => {
      const shown = document.body.cloneNode(true)
      for (const own of shown.querySelectorAll('.cm-editor, [aria-label="The source"]')) own.remove()
      const walker = document.createTreeWalker(shown, NodeFilter.SHOW_TEXT)
      const words = [...shown.querySelectorAll('[aria-label], [placeholder]')].map(
        (each) => each.ariaLabel ?? each.placeholder,
      )
      while (walker.nextNode()) words.push(walker.currentNode.data)
      return words.join('\n')
    })
  }

  async function walkPages(user, check) {
    const links = user.page.getByRole('navigation').locator('a[href^="#"]')
    await links.first().waitFor()
    for (const link of await links.all()) {
      await link.click()
      await link.and(user.page.locator('[aria-current]')).waitFor()
      check(await wordsOn(user))
    }
  }

  test('an invited author meets no jargon and no postage, on any page or in any faulty post', async () => {
    const { dana } = await hosted()
    await dana.json('post', 'dana', 'One', 'Text')
    for (const [name, text] of Object.entries(FAULTY)) dana.write(`content/dana/${name}.md`, text)
    const user = await open(dana)
    const check = (words) => {
      for (const banned of [JARGON, OF_PAYING]) expect(words).not.toMatch(banned)
    }
    await walkPages(user, check)
    await user.link('Publishing').click()
    await user.sees('more posts')
    for (const name of Object.keys(FAULTY)) {
      await user.page.goto(`${user.studio.base}#/`)
      await user.button('New post').waitFor()
      await user.page.goto(`${user.studio.base}#/edit/dana/${name}.md`)
      if (name === 'binary') await user.sees('This is not a text.')
      else {
        await user.click('Preview')
        await user.page.getByRole('list', { name: 'Warnings' }).waitFor()
        for (const dialog of ['Details', 'Publish']) {
          await user.click(dialog)
          await user.page.getByRole('dialog').waitFor()
          check(await wordsOn(user))
          await user.click('Close')
        }
      }
      check(await wordsOn(user))
    }
    const { problems } = await user.studio.call('publishAll', { dryRun: true })
    expect(problems.length).toBeGreaterThan(5)
    check(problems.join('\n'))
  })

  test("the ways in and the admin's pages have no jargon", async () => {
    const user = await open(new Folder())
    for (const way of [/^Join/, /^Import/, /^Restore/, /^Start/]) {
      await user.click(way)
      await user.button('Back').waitFor()
      for (const banned of [JARGON, OF_PAYING]) expect(await wordsOn(user)).not.toMatch(banned)
      await user.click('Back')
    }
    await user.click(/^Start/)
    await user.fill({ "The blog's name": 'Hive', 'Your name': 'Zoë Lee' })
    await user.click('Start')
    await walkPages(user, (words) => expect(words).not.toMatch(JARGON))
    await user.link('Authors').click()
    await user.click('Invite')
    await user.box('Their handle').waitFor()
    expect(await wordsOn(user)).not.toMatch(JARGON)
  })

  test('while another command has the folder, the page says that it waits', async () => {
    const blog = await Folder.blog(['alice'])
    const user = await open(blog)
    await user.link('Publishing').click()
    await withBlog({ dir: blog.dir }, (opened) =>
      Session.run(opened, async () => {
        await user.click('Update the homepage')
        await user.sees('Waiting for something else to finish')
        return {}
      }),
    )
    await user.sees(/There was nothing new|has the new posts/)
  })
})
