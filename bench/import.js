// Exports of 200 MB from WordPress and Ghost.
import { appendFileSync } from 'node:fs'
import { marked } from 'marked'
import { Folder } from '../test/support/folder.js'
import { blog } from './measure.js'
import { dateAt, makePost } from './posts.js'

const BYTES = 200e6

const FORMATS = {
  WordPress: {
    start: '<rss version="2.0" xmlns:wp="http://wordpress.org/export/1.2/"><channel><title>Old</title>',
    item: (n, title, html, date) =>
      `<item><title>${title}</title><content:encoded><![CDATA[${html}]]></content:encoded><wp:post_id>${n}</wp:post_id>` +
      `<wp:post_name>post-${n}</wp:post_name><wp:post_type>post</wp:post_type><wp:status>publish</wp:status>` +
      `<wp:post_date>${date.slice(0, 19).replace('T', ' ')}</wp:post_date></item>`,
    end: '</channel></rss>',
  },
  Ghost: {
    start: '{"db": [{"data": {"posts": [',
    item: (n, title, html, date) =>
      (n > 0 ? ',' : '') +
      JSON.stringify({ id: n, slug: `post-${n}`, title, html, status: 'published', published_at: date }),
    end: ']}}]}',
  },
}

export async function* largeImports() {
  for (const [name, { start, item, end }] of Object.entries(FORMATS)) {
    const folder = new Folder()
    folder.write('old/export', start)
    let count = 0
    for (let size = 0; size < BYTES; count++) {
      const { title, body } = makePost(count)
      const text = item(count, title, marked.parse(body), dateAt(size / BYTES))
      appendFileSync(folder.path('old/export'), text)
      size += text.length
    }
    appendFileSync(folder.path('old/export'), end)
    const result = await blog(folder, 'import', 'old/export', '--author', 'alice')
    if (result.posts !== count) throw new Error(`${result.posts} of ${count} posts were imported`)
    folder.remove('')
    yield { name, ...result }
  }
}
