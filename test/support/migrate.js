import { expect } from 'vitest'
import { Folder } from './folder.js'
import { picture } from './rich-blog.js'
import { siteOf } from './site.js'

export const png = await picture(20, 10).png().toBuffer()

export function source(files) {
  const folder = new Folder()
  for (const [name, content] of Object.entries(files)) folder.write(name, content)
  return folder
}

/** Imports into an empty folder, then does all that is left to do. */
export async function migrate(files, ...flags) {
  const blog = new Folder()
  const result = await blog.json('import', source(files).dir, ...flags)
  expect(blog.read('.blog/store/chunks.dat')).toBe('')
  expect((await blog.json('publish')).stderr).toBe('')
  // The service worker is the same in every blog, and its library has words such as "secretKey".
  const { 'sw.js': _, ...site } = await siteOf(blog, (await blog.json('aggregate')).home)
  const pages = Object.entries(site).filter(([path]) => /^posts\/.*html$/.test(path))
  for (const [, html] of pages)
    expect(html.replace(/<style>.*?<\/style>|<code[\s\S]*?<\/code>/gs, '')).not.toMatch(/\{\{|\{%|&lt;[A-Z]/)
  return {
    blog,
    result,
    site,
    notes: result.report.map(({ file, message }) => `${file}: ${message}`).join('\n'),
  }
}

/** A post with a title, a date and an author, unless `fields` is a whole front matter. */
export const dated = (fields = '', body = 'Text.') =>
  `---\ntitle: Hello\ndate: 2020-01-02\nauthor: Ann\n${fields}\n---\n${body}\n`

/** Imports only, and gives each post's file by its name. */
export async function imported(files, ...flags) {
  const blog = new Folder()
  const result = await blog.json('import', source(files).dir, ...flags)
  const posts = Object.fromEntries(
    Object.entries(blog.files('content'))
      .filter(([path]) => /\/[^_/][^/]*\.md$/.test(path))
      .map(([path, text]) => [/([^/]+)\.md$/.exec(path)[1], String(text)]),
  )
  const names = Object.keys(posts).sort()
  return { blog, result, posts, names, shown: names.filter((name) => !/^draft: true$/m.test(posts[name])) }
}
