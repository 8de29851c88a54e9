// Reads the HTML of each post in an export, without the importer's code. `id` is what the import knows the post by.
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { selectAll, selectOne } from 'css-select'
import { parse as parseCsv } from 'csv-parse/sync'
import { render } from 'dom-serializer'
import { textContent } from 'domutils'
import { decodeHTML } from 'entities/decode'
import { parse } from 'parse5'
import { adapter } from 'parse5-htmlparser2-tree-adapter'

export const treeOf = (html) => parse(html, { treeAdapter: adapter })
const read = (path) => readFileSync(path, 'utf8')
const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')

function field(xml, name) {
  const [, text = ''] = new RegExp(`<${name}(?: [^>]*)?>([^]*?)</${name}>`).exec(xml) ?? []
  return text.trimStart().startsWith('<![CDATA[') ? text.replace(/<!\[CDATA\[|\]\]>/g, '') : decodeHTML(text)
}

/** What WordPress itself makes of its commonest shortcodes. Any other counts as text, so hiding one is a difference. */
const expanded = (html) =>
  html
    .replace(
      /\[(code|sourcecode|csharp|javascript|xml|html|bash|sql|css)\b[^\]]*\]([\s\S]*?)\[\/\1\]/g,
      (_, _name, code) => `<pre>${escaped(decodeHTML(code))}</pre>`,
    )
    .replace(
      /\[caption[^\]]*?(?:caption="([^"]*)"[^\]]*)?\]([\s\S]*?)\[\/caption\]/g,
      (_, words = '', inner) => `${inner} ${words}`,
    )
    .replace(
      /\[(?:youtube|vimeo|slideshare|gist|googlemaps|gallery)[ =][^\]]*\]|\[embed[^\]]*\].*?\[\/embed\]/g,
      ' ',
    )

function wordpress(xml) {
  const site = field(xml, 'wp:base_blog_url') || field(xml, 'link')
  return xml
    .split('<item>')
    .slice(1)
    .filter(
      (item) =>
        /^(?:post|page)$/.test(field(item, 'wp:post_type')) &&
        !/trash|auto-draft/.test(field(item, 'wp:status')),
    )
    .map((item) => ({
      id: `${site} ${field(item, 'wp:post_id')}`,
      html: expanded(field(item, 'content:encoded')),
    }))
}

const blogger = (xml) =>
  xml
    .split('<entry>')
    .filter(
      (entry) => /kind#(?:post|page)['"]|<blogger:type>(?:POST|PAGE)</.test(entry) && !/TRASHED</.test(entry),
    )
    .map((entry) => ({ id: field(entry, 'id'), html: field(entry, 'content') }))

function ghost(json) {
  const { db, data = db[0].data } = JSON.parse(json)
  const captions = new Map(data.posts_meta?.map((meta) => [meta.post_id, meta.feature_image_caption]))
  return data.posts.map(({ id, uuid, html, feature_image: cover }) => ({
    id: uuid,
    html: `<p>${(cover && captions.get(id)) || ''}</p>${html ?? ''}`.replaceAll('__GHOST_URL__', ''),
  }))
}

/** Substack draws a gallery from its settings. */
const withGalleries = (html) =>
  html.replace(/<div class="image-gallery-embed" data-attrs="([^"]*)"[^>]*>/g, (_, data) => {
    const { images, caption = '' } = JSON.parse(decodeHTML(data)).gallery
    return `<div>${images.map(({ src }) => `<img src="${src}">`).join('')}${escaped(caption)}`
  })

const substack = (dir) =>
  parseCsv(read(join(dir, 'posts.csv')), { columns: true }).map(({ post_id: id, subtitle }) => ({
    id: `substack ${id.split('.')[0]}`,
    html: `<p>${escaped(subtitle)}</p>${withGalleries(read(join(dir, 'posts', `${id}.html`)))}`,
  }))

const medium = (dir) =>
  readdirSync(join(dir, 'posts')).map((name) => {
    const page = treeOf(read(join(dir, 'posts', name)))
    const title = textContent(selectOne('.p-name', page)).replace(/\s/g, '')
    for (const heading of selectAll('.graf--title', page))
      if (textContent(heading).replace(/\s/g, '') === title) heading.children = []
    return {
      id: `medium ${/([\da-f]+)\.html$/.exec(name)[1]}`,
      html: render(selectOne('.e-content', page) ?? []),
    }
  })

export function oldPosts(path) {
  if (statSync(path).isDirectory())
    return readdirSync(path).includes('posts.csv') ? substack(path) : medium(path)
  const text = read(path)
  return /^\s*\{/.test(text) ? ghost(text) : text.includes('<rss') ? wordpress(text) : blogger(text)
}
