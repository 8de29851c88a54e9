// Each flow of the inbox in Chromium, by people who have only a browser.
import { readdirSync, readFileSync } from 'node:fs'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { violationsOn } from '../support/axe.js'
import { launch, NO_BROWSER, watchedPage } from '../support/browser.js'
import { raw, soon } from '../support/host.js'
import { hostedBlog } from '../support/inbox.js'
import { startStudio } from '../support/studio.js'
import { asUser } from '../support/studio-user.js'
import { png } from '../support/studio-writer.js'

// One story, in which each test goes on from the last.
describe.skipIf(NO_BROWSER)('on a blog with an editor and a contributor,', () => {
  const closing = []
  let browser
  let blog
  let eddi
  let cleo

  const visitor = async (options) => asUser(await watchedPage(browser, options))
  async function joined(link, name) {
    const user = await visitor()
    await user.page.goto(link)
    await user.box('Your name').fill(name)
    await user.click('Join')
    await user.click('Continue')
    await user.button('New post').waitFor()
    return user
  }
  async function go(user, place = '') {
    await user.page.goto(`${blog.host.url}/.waggle/studio/#/${place}`)
    await user.page.reload()
  }
  async function checked(user, name) {
    if (process.env.SHOTS) await user.page.screenshot({ path: `${process.env.SHOTS}/${name}.png` })
    expect(await user.violations()).toEqual([])
  }

  beforeAll(async () => {
    browser = await launch()
    blog = await hostedBlog({}, { comments: true }, { cleanUp: (work) => closing.push(work) })
    eddi = await joined((await blog.admin.json('author', 'invite', 'eddi', '--role', 'editor')).link, 'Eddi')
  })
  afterAll(async () => {
    await browser.close()
    for (const close of closing.reverse()) await close()
  })

  test('the editor invites, and what the contributor publishes is handed in', async () => {
    await eddi.link(/^Inbox/).click()
    await eddi.click('Invite a contributor')
    await eddi.box('Their handle').fill('cleo')
    await eddi.click('Make the link')
    cleo = await joined(await eddi.page.locator('dialog input[readonly]').inputValue(), 'Cleo <b>')
    await cleo.write('Bees', 'Bees are ROUGHLY nice.\n')
    const [chooser] = await Promise.all([cleo.page.waitForEvent('filechooser'), cleo.click('Picture')])
    await chooser.setFiles({ name: 'comb.png', mimeType: 'image/png', buffer: await png(800, 300) })
    await cleo.page.locator('.md-picture img[src^="blob:"]').waitFor()
    await cleo.press('Escape')
    await cleo.click('Publish')
    await cleo.sees('Once an editor has approved it')
    await checked(cleo, 'hand-in')
    await cleo.click('Publish now')
    await cleo.click('Back to the editor')
    await cleo.sees('This post waits for an editor')
    expect(await blog.items()).toMatchObject([{ kind: 'post', from: 'cleo', title: 'Bees' }])
  })

  test('a link shows the draft to a stranger, until she stops sharing it', async () => {
    await cleo.click('Details')
    await cleo.click('Share draft')
    await cleo.click('Make the link')
    const link = await cleo.box('Link to the draft').inputValue()
    await checked(cleo, 'share')
    const friend = await visitor()
    await friend.page.goto(link)
    const draft = friend.page.frameLocator('iframe')
    await draft.getByText('ROUGHLY').waitFor()
    expect(await draft.locator('article img').getAttribute('src')).toMatch(/^data:image/)
    await checked(friend, 'shared')
    const [, id, key] = /#(\w+)\.(\w+)/.exec(link)
    const sealed = await raw(blog.host, `/.waggle/draft/${id}`)
    expect([sealed.status, sealed.text.includes('ROUGHLY'), friend.errors]).toEqual([200, false, []])
    const dir = blog.admin.path('.blog/inbox/drafts')
    for (const file of readdirSync(dir, { recursive: true, withFileTypes: true }).filter((each) =>
      each.isFile(),
    ))
      expect(readFileSync(`${file.parentPath}/${file.name}`, 'latin1')).not.toMatch(
        new RegExp(`ROUGHLY|${key}`),
      )

    await friend.page.goto(link.replace(key, '0'.repeat(64)))
    await friend.sees('This draft cannot be opened')
    await cleo.click('Stop sharing this post')
    await cleo.sees('The links no longer work')
    await friend.page.goto(link)
    await friend.sees('its author has stopped sharing')
  })

  test('the editor sees it as it will look, and suggests a text, which only its author can hand in', async () => {
    await go(eddi, 'inbox')
    await eddi.button('Review: Bees').waitFor()
    await checked(eddi, 'inbox')
    await eddi.click('Review: Bees')
    const shown = eddi.page.frameLocator('dialog iframe')
    await shown.getByText('ROUGHLY').waitFor()
    expect(await shown.locator('article img').getAttribute('src')).toMatch(/^data:image/)
    await checked(eddi, 'review')
    await eddi.click('Send back')
    await eddi.box('Notes for the author').fill('Be <i>bolder</i>.')
    await eddi.click('Suggest a changed text')
    const text = eddi.box('Suggested text')
    await text.fill((await text.inputValue()).replace('ROUGHLY', 'very'))
    await checked(eddi, 'suggest')
    await eddi.click('Send back')
    await eddi.sees('The post is sent back')

    await go(cleo)
    await cleo.sees('Sent back')
    await cleo.edit('Bees')
    await cleo.sees('Be <i>bolder</i>.')
    await checked(cleo, 'returned')
    await cleo.click('See the suggested text')
    await cleo.click('Use the suggested text')
    await soon(async () => expect(await cleo.box('Text').innerText()).toContain('very nice'))
    expect(await blog.items()).toEqual([])
    await cleo.publish()
    await cleo.page.goto('about:blank')

    await eddi.click('Review: Bees')
    await eddi.click('Approve')
    await blog.has('/posts/cleo/bees/', 'very nice')
    expect(blog.received().includes('ROUGHLY')).toBe(false)
  })

  test('an edit is shown as a difference, and the approved text stays up meanwhile', async () => {
    await go(cleo)
    await blog.has('/posts/cleo/bees/', 'signed copy')
    await cleo.edit('Bees')
    await cleo.box('Title').fill('Honey bees')
    await cleo.publish()
    await eddi.click('Review: Honey bees')
    await eddi.sees('Changes from the published version')
    await checked(eddi, 'edit')
    expect(await blog.titles()).toEqual(['Bees'])
    await eddi.click('Approve')
    await blog.shows(['Honey bees'])
  })

  test('a reader with no script comments through a node, and the author answers', async () => {
    const reader = await visitor({ javaScriptEnabled: false, viewport: { width: 390, height: 844 } })
    const onNode = `${blog.node.url}/bzz/${blog.admin.home}/posts/cleo/bees/`
    await reader.page.goto(onNode)
    await reader.sees('public for good')
    await reader.box('Name').fill('Rita')
    await reader.box('Comment').fill('Do they <sleep>?\n\nSee https://example.com/bees')
    await reader.click('Send')
    await reader.sees('once it is approved')
    expect(reader.page.url()).toBe(`${blog.host.url}/.waggle/comment`)
    for (const n of [1, 2]) await blog.comment({ post: 'cleo/bees', name: 'Spam', comment: `SPAMTEXT ${n}` })

    await go(cleo, 'inbox')
    await cleo.click('Reply to Rita')
    await cleo.box('Your reply').fill('They do.')
    await checked(cleo, 'comments')
    await cleo.click('Approve and reply')
    await cleo.sees('Your reply goes onto the page')
    await cleo.click('Delete all')
    await cleo.click('Yes, delete all')
    await cleo.sees('Nothing waits for your decision')
    await blog.has('/posts/cleo/bees/', 'They do.')
    expect(blog.received().includes('SPAMTEXT')).toBe(false)
    await soon(async () => {
      await reader.page.goto(onNode)
      expect(await reader.page.locator('main').innerText()).toContain('Do they <sleep>?')
    })
    expect(reader.errors).toEqual([])

    const other = await visitor({ viewport: { width: 390, height: 844 } })
    await other.page.goto(`${blog.host.url}/posts/cleo/bees/`)
    expect(await violationsOn(other.page)).toEqual([])
    if (process.env.SHOTS)
      await other.page.screenshot({ path: `${process.env.SHOTS}/page.png`, fullPage: true })
    await other
      .link(/^Reply/)
      .first()
      .click()
    await other.box('Name').fill('Otto')
    await other.box('Comment').fill('At night?')
    await checked(other, 'reply')
    await other.click('Send')
    await other.sees('once it is approved')
    await checked(other, 'thanks')
    expect(other.errors).toEqual([])
  })

  test('the admin approves in the studio on her own machine, and the editor takes off and hides', async () => {
    const [studio, admin] = [await startStudio(blog.admin), await visitor()]
    closing.push(() => studio.stop('SIGKILL'))
    await admin.page.goto(studio.url)
    await admin.link(/^Inbox/).click()
    await admin.click('Approve the comment by Otto')
    await blog.has('/posts/cleo/bees/', 'At night?')
    await checked(admin, 'admin')

    await go(eddi, 'inbox')
    await eddi.click('Take off the page: the comment by Rita')
    await eddi.click('Yes, take off the page')
    for (const words of ['Rita', 'They do.', 'At night?']) await blog.lacks('/posts/cleo/bees/', words)
    await eddi.click('Hide a post')
    await eddi.click('Hide: Honey bees')
    await blog.shows([])
    await checked(eddi, 'hide')
    await eddi.click('Show again: bees')
    await blog.shows(['Honey bees'])
  })

  test('a scheduled post can be changed and cancelled, and goes out with her browser closed', async () => {
    async function schedule(title) {
      await go(eddi)
      await eddi.write(title, `WAITS as ${title}.`)
      await eddi.click('Details')
      await eddi.fill({ Date: '2200-01-01' })
      await eddi.press('Escape')
      await eddi.click('Publish')
      await eddi.sees('the host, which can read it')
      await eddi.click('Schedule')
      await eddi.click('Back to the editor')
      await eddi.sees('The host publishes this post on')
    }
    await schedule('Cancelled')
    await eddi.click('Details')
    await eddi.click('Unschedule')
    await eddi.click('Yes, unschedule')
    await soon(async () => expect((await blog.admin.json('inbox')).scheduled).toEqual([]))
    await schedule('Sooner')
    await eddi.box('Title').fill('Later')
    await eddi.sees('That is the text from before your latest changes')
    await checked(eddi, 'scheduled')
    await eddi.publish('Schedule')
    expect([cleo.errors, eddi.errors, blog.received().includes('WAITS')]).toEqual([[], [], false])
    await eddi.page.context().close()

    await blog.restart('SIGKILL', async () => {
      blog.admin.clock.now = () => Date.parse('2200-01-02')
      await blog.admin.json('aggregate')
    })
    expect(['as Sooner', 'as Cancelled'].map((words) => blog.received().includes(`WAITS ${words}`))).toEqual([
      true,
      false,
    ])
  })
})
