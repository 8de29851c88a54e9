// Pictures for link previews, and what comes with a video or a <picture>.
import { readFileSync } from 'node:fs'
import sharp from 'sharp'
import { beforeAll, expect, test } from 'vitest'
import { Folder, ROOT } from '../support/folder.js'
import { picture } from '../support/rich-blog.js'

const MEDIA = `<video controls poster="poster.png"><track kind=captions src="film.vtt" srclang="en" label='"><b>' default><source src="film.mp4">
<track src="https://else.example/de.vtt"></video>

<picture>
  <source srcset="dark.png 1x, other.png 2x" media="(prefers-color-scheme: dark)">
  <img src="light.png" alt="Chart">
</picture>

<img src="light.png" alt="Forged" data-extras="role=dark&href=javascript:x">`

let blog
let published
const read = (path) => readFileSync(blog.path(`public/${path}`))
beforeAll(async () => {
  blog = await Folder.blog(['a'])
  const files = {
    'c.svg': '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 20"><circle r="9"/></svg>',
    'c.webp': await picture(60, 30).webp().toBuffer(),
    'c.avif': await picture(60, 30).avif({ effort: 0 }).toBuffer(),
    'c.heic': readFileSync(`${ROOT}/test/fixtures/phone.heic`),
    'wide.png': await picture(300, 100).png().toBuffer(),
    'heavy.jpg': Buffer.concat([await picture(300, 100).jpeg().toBuffer(), Buffer.alloc(5e6)]),
    'film.srt': '1',
    'film.mp4': 'film',
    'film.vtt': 'WEBVTT\n',
  }
  for (const name of ['poster', 'dark', 'light'])
    files[`${name}.png`] = await picture(20, 10).png().toBuffer()
  for (const [name, bytes] of Object.entries(files)) blog.write(`content/a/${name}`, bytes)
  const write = (slug, fields, text) =>
    blog.writePost(`a/${slug}.md`, { title: slug, date: '2024-01-02', ...fields }, text)
  for (const format of ['svg', 'webp', 'avif', 'heic'])
    write(format, { cover: `c.${format}` }, '![](light.png)')
  write('first', {}, '[Link](dark.png)\n\n![](c.webp) ![](light.png)')
  write('icon', {}, '![](light.png)\n\n![](wide.png)')
  write('heavy', { cover: 'heavy.jpg' }, '<video src="film.mp4"><track src="film.srt"></video>')
  write('plain', {}, 'Text')
  write('media', {}, MEDIA)
  blog.write('share.png', files['light.png'])
  blog.configure({ url: 'https://blog.example/', image: 'share.png' })
  published = await blog.json('publish')
  await blog.json('aggregate')
  await blog.json('export', 'public')
}, 60_000)

test.each([
  ...['svg', 'webp', 'avif', 'heic'].map((format) => [
    format,
    `posts/a/${format}/c.${format}.preview.jpg`,
    'jpeg',
  ]),
  ['first', 'posts/a/first/c.webp.preview.jpg', 'jpeg'],
  ['media', 'posts/a/media/light.png', 'png'],
  ['icon', 'posts/a/icon/wide.png', 'png'],
  ['heavy', 'posts/a/heavy/heavy.jpg.preview.jpg', 'jpeg'],
  ['plain', 'share-', 'jpeg'],
])('the link preview of the post "%s" is %s', async (slug, wanted, format) => {
  const [, path] = /og:image" content="https:\/\/blog.example\/([^"]*)/.exec(
    read(`posts/a/${slug}/index.html`),
  )
  expect(path).toContain(wanted)
  expect(await sharp(read(path)).metadata()).toMatchObject({ format })
})

test('a poster, a track and a dark version are kept with their files, and what is not is warned of', () => {
  const page = String(read('posts/a/media/index.html'))
  expect(page).toContain(
    'src="./film.mp4" poster="./poster.png"><track src="./film.vtt" kind="captions" srclang="en" label="&quot;&gt;&lt;b&gt;" default=""></video>',
  )
  expect(page).toContain(
    '<picture><source srcset="./dark.png" media="(prefers-color-scheme: dark)"><img src="./light.png"',
  )
  expect(page).not.toMatch(/data-extras|javascript:|else\.example/)
  for (const name of ['poster.png', 'dark.png', 'film.vtt'])
    expect(read(`posts/a/media/${name}`).length).toBeGreaterThan(0)
  expect(String(read('feed.xml'))).toContain('poster=&quot;https://blog.example/posts/a/media/poster.png')
  expect(published.stderr).toMatch(/media\.md:\d+.*else\.example\/de\.vtt/)
  expect(published.stderr).toContain('"film.srt" is not a .vtt file')
})
