import { expect } from 'vitest'
import { Folder } from './folder.js'
import { soon } from './host.js'
import { picture } from './rich-blog.js'

export const png = (width, height) => picture(width, height).png().toBuffer()

/** Given what `studioBrowser` returns, the way to open a draft that has this text. */
export const draftsIn = (open) =>
  async function writing(body = '', options = undefined) {
    const blog = await Folder.blog(['alice'])
    blog.write('content/alice/new.md', `---\ntitle: New\ndraft: true\n---\n${body}`)
    blog.write('content/alice/a.png', await png(300, 200))
    const user = await open(blog, options)
    await user.edit('New')
    const written = () => blog.read('content/alice/new.md').split('\n---\n')[1]
    async function more(name) {
      await user.click('More')
      await user.click(name)
    }
    async function choose(opening, files) {
      const [chooser] = await Promise.all([user.page.waitForEvent('filechooser'), opening()])
      await chooser.setFiles(files)
    }
    async function onPage() {
      await user.press('Control+s')
      await user.saved()
      const { url } = await user.studio.call('preview', { handle: 'alice', path: 'new.md' })
      return /<article class="prose".*?>(.*)<\/article>/s.exec(await (await fetch(url)).text())[1]
    }
    const keys = async (...names) => {
      for (const name of names) await user.press(name)
    }
    const becomes = (text) => soon(() => expect(written()).toBe(text))
    return { blog, user, written, becomes, more, choose, onPage, keys }
  }
