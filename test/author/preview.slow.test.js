import { expect, test } from 'vitest'
import { launch, NO_BROWSER, watchedPage } from '../support/browser.js'
import { Folder, slugsOf } from '../support/folder.js'

test.skipIf(NO_BROWSER)(
  'preview shows drafts, reloads on save, shows errors in the page, and publishes nothing',
  async () => {
    const blog = await Folder.blog(['alice'])
    await blog.json('post', 'alice', 'Published', 'Text')
    await blog.json('aggregate')
    blog.writePost('alice/draft.md', { title: 'Draft', draft: true }, 'First words')
    blog.writePost('newcomer/later.md', { title: 'Later', date: '2999-01-01' })
    const stored = blog.read('.blog/store/chunks.dat')
    const [server, browser] = [await blog.serve('preview'), await launch()]
    const { page, errors } = await watchedPage(browser)
    const sees = (text) => page.getByText(text).waitFor()
    try {
      await page.goto(server.url)
      expect(await page.locator('h2').allInnerTexts()).toEqual(['Later', 'Draft', 'Published'])
      await page.getByText('Draft', { exact: true }).click()
      await sees('This post is a draft')

      blog.writePost('alice/draft.md', { title: 'Draft', draft: true }, 'Second words\n\n![](gone.png)')
      await sees('Second words')
      await sees('content/alice/draft.md:7: "gone.png" does not exist')
      blog.writePost('alice/draft.md', { title: '<b>', date: '03/04/2025' })
      await sees('content/alice/draft.md:3: "03/04/2025" is ambiguous')
      await sees('Second words')
      blog.write('templates/post.eta', '<p>\n<%= it.no.such %>')
      blog.writePost('alice/draft.md', { title: 'Draft' }, 'Third words')
      await sees('templates/post.eta:2:')
      blog.remove('templates')
      await sees('Third words')
      expect(await page.locator('aside').count()).toBe(0)
      expect(errors).toEqual([])

      blog.remove('content/alice/draft.md')
      await sees('There is no page here')
    } finally {
      await browser.close()
      expect((await server.stop()).code).toBe(0)
    }
    expect(blog.read('.blog/store/chunks.dat')).toBe(stored)
    expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['published'])
  },
)
