import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { JARGON } from '../support/jargon.js'
import { FaultyNode } from '../support/proxy.js'
import { picture } from '../support/rich-blog.js'
import { startStudio } from '../support/studio.js'
import { fileHas, studioBrowser } from '../support/studio-user.js'

const post = (head, body = 'Text.') => `---\n${head}\n---\n\n${body}\n`

describe('over HTTP', () => {
  let blog
  let studio
  let count = 0
  beforeAll(async () => {
    blog = await Folder.blog(['alice'])
    blog.write('content/alice/elsewhere/far.png', await picture(9, 9).png().toBuffer())
    blog.write('content/alice/broken.png', 'No picture')
    blog.write('content/alice/later.md', post('title: Later\ndraft: true'))
    studio = await startStudio(blog)
  })
  afterAll(() => studio.stop())

  async function opened(text, path = `post-${++count}.md`) {
    blog.write(`content/alice/${path}`, text)
    const place = { handle: 'alice', path }
    const { notes } = await studio.call('preview', place)
    expect(JSON.stringify(notes.map(({ message }) => message))).not.toMatch(JARGON)
    return { place, notes, note: notes[0], read: () => blog.read(`content/alice/${path}`) }
  }

  test.each([
    ['See [the map](nowhere.md) and [this](https://a.example).', '[the map](nowhere.md)', 'link'],
    ['An ![old *hive*](my%20hive.png "Ours") here.', '![old *hive*](my%20hive.png "Ours")', 'picture'],
    ['An ![](<my hive (1).png>) here.', '![](<my hive (1).png>)', 'picture'],
    [
      'A [![badge](https://a.example/b.png)](https://a.example).',
      '![badge](https://a.example/b.png)',
      'picture',
    ],
    [
      `A ![far](https://a.example/${'long'.repeat(40)}.png).`,
      `![far](https://a.example/${'long'.repeat(40)}.png)`,
      'picture',
    ],
    ['A [![](gone.png)](https://a.example) too.', '![](gone.png)', 'picture'],
    ['Read [[later|this]] soon.', '[[later|this]]', 'link'],
    ['Up to [the top](#summit).', '[the top](#summit)', 'link'],
    ['An <img alt="x" src="gone.png"> here.', '<img alt="x" src="gone.png">', 'picture'],
    ['A ![torn one](broken.png).', '![torn one](broken.png)', 'picture'],
    ['Then {{< gallery >}} follows.', '{{< gallery >}}', undefined],
    ['So $\\frac{1$ it is.', '$\\frac{1$', undefined],
  ])('%s', async (line, written, thing) => {
    const { place, notes } = await opened(post('title: nowhere.md\ndraft: true', `First.\n\n${line}`))
    expect(notes).toEqual([expect.objectContaining({ line: 8, written, ...(thing && { thing }) })])
    expect((await studio.call('plan', place)).notes).toEqual(notes)
  })

  test.each([
    ['date: 03/04/2025 10:00', '4 March 2025', 'date: 2025-03-04 10:00', 'date'],
    ['date: "03/04/2025"', '3 April 2025', 'date: "2025-04-03"', 'date'],
    ['date: soon', 'Remove it', '', 'date'],
    ['lang: Klingon language', 'Remove it', '', 'lang'],
    ['slug: ../up', 'Use "up"', 'slug: up', 'slug'],
    ['tags: [bees, private]', 'Remove the tag', 'tags: [bees]', 'tags'],
    ['tags:\n- private', 'Allow it anyway', 'tags:\n- private\npublish: true', 'tags'],
    ['summary: Hi <!-- ask Bob -->', 'Remove the note', 'summary: Hi', 'summary'],
    ['cover: https://a.example/c.png', 'Remove it', '', 'cover'],
    ['private: yes', 'Remove the mark', ''],
    ['extra:\n  hidden: true\n  mood: calm', 'Remove the mark', 'extra:\n  mood: calm'],
    ['password: swordfish', 'Remove the password', ''],
    ['expiryDate: 2001-01-01', 'Never let it expire', ''],
    ['toc: perhaps', 'Make it yes', 'toc: true'],
    ['aliases:\n  - ../..\n  - b', 'Remove it', ''],
    ['author: Bob Stone', 'Add as co-author', 'author: Bob Stone\nwith: [Bob Stone]'],
    ['author: Bob Stone', 'It is mine alone', ''],
  ])('%j is mended by "%s", and the post stays a draft', async (detail, label, after, field) => {
    const head = (last) => `draft: true\ntitle: Bees # kept${last && `\n${last}`}`
    const { place, note, read } = await opened(post(head(detail)))
    expect([note.field, note.line]).toEqual([field, undefined])
    await studio.call('mend', { ...place, message: note.message, label })
    expect(read()).toBe(post(head(after)))
    expect((await studio.call('preview', place)).notes).toEqual([])
  })

  test('a picture that was found in another place can be given its path', async () => {
    const { place, note, read } = await opened(post('draft: true', 'A ![far.png](far.png).'))
    await studio.call('mend', {
      ...place,
      message: note.message,
      written: note.written,
      label: note.mends[0],
    })
    expect(read()).toContain('![far.png](elsewhere/far.png)')
  })

  test.each([
    ['wip-title.md', 'title: "[WIP] Honey"', 'wip-title.md'],
    ['drafts/wax.md', 'title: Wax', 'wax.md'],
    ['comb (draft).md', 'title: Comb', 'comb.md'],
  ])('%s, once allowed, still waits to be published from the studio', async (path, head, moved) => {
    const { place, note } = await opened(post(head), path)
    await expect(studio.call('plan', place)).rejects.toThrow(note.message)
    expect(await studio.call('obstacles', place)).toEqual([note])
    expect(await studio.call('mend', { ...place, message: note.message, label: 'Allow it anyway' })).toEqual({
      path: moved,
    })
    const now = { handle: 'alice', path: moved }
    expect((await studio.call('open', now)).standing.state).toBe('draft')
    await studio.call('publish', { ...now, base: (await studio.call('plan', now)).base })
    expect((await studio.call('open', now)).standing.state).toBe('published')
  })

  test('a button whose warning is out of date, or a name that is taken, changes nothing', async () => {
    const { place, note, read } = await opened(post('draft: true\ndate: soon'))
    blog.write(`content/alice/${place.path}`, post('draft: true\ndate: 2020-01-02'))
    await expect(
      studio.call('mend', { ...place, message: note.message, label: 'Remove it' }),
    ).rejects.toThrow('has changed')
    expect(read()).toContain('2020-01-02')

    const twin = await opened(post('title: Twin'), 'drafts/later.md')
    await expect(
      studio.call('mend', { ...twin.place, message: twin.note.message, label: 'Allow it anyway' }),
    ).rejects.toThrow('already')
    expect([twin.read(), blog.read('content/alice/later.md')]).toEqual([
      post('title: Twin'),
      post('title: Later\ndraft: true'),
    ])
  })
})

test.each([
  ['Mine.', 'Keep my text', 'Mine.'],
  ['First.', 'Fetch that version', 'Theirs.'],
])('against another computer\'s edit, "%s" is settled by "%s"', async (text, label, published) => {
  const node = await FaultyNode.start()
  onTestFinished(() => node.close())
  const blog = await Folder.blog(['alice'], node.env)
  const write = (folder, body) =>
    folder.write('content/alice/trip.md', post('title: Trip\ndate: 2020-01-02', body))
  write(blog, 'First.')
  await blog.json('publish')
  const other = blog.copy()
  write(other, 'Theirs.')
  await other.json('publish')
  write(blog, text)
  const studio = await startStudio(blog)
  onTestFinished(() => studio.stop())
  const place = { handle: 'alice', path: 'trip.md' }
  await expect(studio.call('plan', place)).rejects.toThrow(/another computer/i)
  const [{ message }] = await studio.call('obstacles', place)
  await studio.call('mend', { ...place, message, label })
  await studio.call('publish', { ...place, base: (await studio.call('plan', place)).base })
  await other.json('pull', 'alice')
  expect([other.read('content/alice/trip.md'), blog.has('content/alice/trip.md.theirs')]).toEqual([
    expect.stringContaining(published),
    false,
  ])
})

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  test('warnings lead to their places and are mended, in the editor and in the dialog', async () => {
    const blog = await Folder.blog(['alice'])
    const head = 'title: Bees\ndate: 03/04/2025\ncover: https://a.example/c.png\ntags: [private]'
    blog.write('content/alice/bees.md', post(head, 'First.\n\nSee [the map](nowhere.md).'))
    const user = await open(blog)
    const dialog = user.page.getByRole('dialog')
    const inDialog = (name) => dialog.getByRole('button', { name, exact: true })
    const focused = () =>
      user.page.evaluate(() => document.activeElement.name || document.activeElement.ariaLabel)
    await user.edit('Bees')
    await user.click('Change the date')
    await expect.poll(focused).toBe('date')
    await user.click('Close')
    await user.click('3 April 2025')
    await fileHas(blog, 'alice/bees.md', 'date: 2025-04-03')
    await user.button('Remove the tag').waitFor()
    expect(await user.violations()).toEqual([])

    await user.click('Publish')
    await inDialog('Allow it anyway').click()
    await inDialog('Change the cover').waitFor()
    expect(await user.violations()).toEqual([])
    await inDialog('Change the link').click()
    await dialog.waitFor({ state: 'detached' })
    await expect
      .poll(() =>
        user.page.evaluate(() => getSelection().anchorNode?.parentElement.closest('.cm-line')?.textContent),
      )
      .toContain('the map')

    await user.click('Remove it')
    await user.button('1 thing to check').waitFor()
    await user.publish()
    expect(blog.read('content/alice/bees.md')).not.toContain('cover')
    expect([(await user.studio.call('list')).counts.published, user.errors]).toEqual([1, []])
  })
})
