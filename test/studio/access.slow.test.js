import { describe, expect, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { soon } from '../support/host.js'
import { picture, richBlog } from '../support/rich-blog.js'
import { studioBrowser } from '../support/studio-user.js'

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  test('the keyboard alone starts a blog, writes a post and publishes it', async () => {
    const blog = new Folder()
    const { button, box, link, press, type, page } = await open(blog)
    const hasFocus = (control) => control.evaluate((element) => element === document.activeElement)
    async function tabTo(control, key = 'Tab') {
      await soon(async () => expect(await control.isEnabled()).toBe(true))
      for (let stops = 0; stops < 25 && !(await hasFocus(control)); stops++) await press(key)
      expect(await hasFocus(control)).toBe(true)
    }
    const use = (control, key) => tabTo(control, key).then(() => press('Enter'))
    await use(button(/^Start a blog/))
    await tabTo(box("The blog's name"))
    await type('Hive')
    await press('Tab')
    await type('Alice\n')
    await use(link('Later'))
    await use(button('New post'))
    await soon(async () => expect(await hasFocus(box('Title'))).toBe(true))
    await type('By keys\nQuoted')
    await tabTo(button('Heading'), 'Shift+Tab')
    await tabTo(button('Quote'), 'ArrowRight')
    await press('Enter')
    await use(button('Details'), 'Shift+Tab')
    await tabTo(box('Tags'))
    await type('keys')
    await press('Escape')
    expect(await hasFocus(button('Details'))).toBe(true)
    await use(button('Publish'))
    await use(button('Publish now'))
    await tabTo(link('View post'))
    const html = await (await fetch(await page.evaluate(() => document.activeElement.href))).text()
    expect([/<blockquote>\s*<p>Quoted/.test(html), html.includes('tags/keys/')]).toEqual([true, true])
  })

  test.each([
    ['light', 1280],
    ['dark', 340],
  ])(
    'axe finds nothing on any screen in the %s scheme, and nothing overflows %i pixels',
    async (colorScheme, width) => {
      const options = { colorScheme, viewport: { width, height: 800 } }
      const found = []
      let user = await open(new Folder(), options)
      async function look(text) {
        await user.sees(text)
        await user.page.locator('.progress').waitFor({ state: 'detached' })
        found.push(...(await user.violations()).map((violation) => `${text}: ${violation}`))
        expect(await user.page.evaluate(() => document.documentElement.scrollWidth), text).toBe(width)
      }
      async function lookInto(name, text, leave = 'Close') {
        await user.click(name)
        await look(text)
        await user.click(leave)
      }
      await look('Welcome')
      for (const way of [/^Join/, /^Start/, /^Import/, /^Restore/]) await lookInto(way, /^Back$/, 'Back')

      const blog = await richBlog()
      blog.writePost('alice/later.md', { title: 'Later', date: '2099-01-01' })
      await blog.json('author', 'invite', 'dana', '--url', 'http://127.0.0.1:1')
      await blog.json('post', 'alice', 'Vanished', 'Text.')
      blog.remove('content/alice/vanished.md')
      blog.write(
        `.blog/trash/alice/20260101T000000000Z-old.md`,
        `# Thrown away\n\n${'Long words. '.repeat(300)}`,
      )
      user = await open(blog, options)
      await look('Hive log')
      await user.link('Vanished').click()
      await look('Restore it to edit it')
      await user.link('Back to the posts').click()
      await user.link('Trash').click()
      await look('Thrown away')
      await lookInto('Thrown away', 'Restore as a draft')
      await user.link('Posts').click()
      await lookInto('New post', 'Who is writing?')
      for (const [name, text] of [
        ['Profile', 'Portrait'],
        ['Settings', 'Time zone'],
        ['Publishing', 'Your Bee node'],
        ['Backup', 'The password again'],
        ['Authors', '@dana'],
      ]) {
        await user.link(name).click()
        await look(text)
      }
      await lookInto('Invite', 'Their handle')
      await lookInto(/^bob/i, 'Hive log')
      const post = 'content/alice/everything/index.md'
      blog.write(post, `${blog.read(post)}\n[Gone](gone.md)\n`)
      await user.page.goto(`${user.studio.base}#/edit/alice/everything/index.md`)
      await look('Saved')
      expect(await user.page.locator('.saving').evaluate((p) => p.scrollWidth - p.clientWidth)).toBe(0)
      await user.box('Text').press('Control+Home')
      for (const key of ['Enter', 'ArrowUp']) await user.press(key)
      await user.type('/')
      await look('Subheading')
      await user.press('Backspace')
      await user.give('paste', {}, await picture(300, 100).png().toBuffer())
      await user.box('Description of the picture').fill('Green')
      await look('Saved')
      await user.click('Done')
      await lookInto('Preview', 'Change the link', 'Edit')
      await lookInto('Details', 'Members only', 'Earlier versions')
      await user.sees('As it was saved on this computer')
      await look('As it was published on')
      await user.click('Close')
      await lookInto('Publish', 'Changes from the published version', 'Publish now')
      await look('View post')
      expect(user.errors).toEqual([])
      await user.click('Back to the editor')
      await user.studio.stop('SIGKILL')
      await user.box('Title').pressSequentially('!')
      await look('Download my text')
      expect(found).toEqual([])
    },
  )
})
