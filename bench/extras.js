// The chunks that a comment and a photo cost: node bench/extras.js <a photo>…
import { readFileSync } from 'node:fs'
import { extname } from 'node:path'
import sharp from 'sharp'
import { Folder } from '../test/support/folder.js'
import { fileComment } from '../test/support/inbox.js'
import setUpTempFolder from '../test/support/temp-folder.js'
import { median, row } from './measure.js'
import { makePost } from './posts.js'

/** Twice the width of the text, as on a dense screen. */
const SHOWN = 1376

const cleanUp = setUpTempFolder()
const blog = await Folder.blog(['anna'])
blog.configure({ url: 'https://blog.example/', comments: true })
async function costOf(change) {
  change()
  return (await blog.json('publish')).chunks + (await blog.json('aggregate')).chunks
}
const write = (slug, text) => blog.writePost(`anna/${slug}.md`, { title: slug, date: '2024-01-01' }, text)
const comment = (n, more) =>
  fileComment(blog, 'anna/bees', { text: makePost(n).body.slice(0, 300), state: 'cleared', ...more })

await costOf(() => write('bees', makePost(1).body))
row('An edit', await costOf(() => write('bees', `${makePost(1).body}More.`)), ' chunks')
row('The first comment', await costOf(() => comment(0)), ' chunks')
await costOf(() => Array.from({ length: 498 }, (_, n) => comment(n + 1)))
row('The five-hundredth', await costOf(() => comment(499)), ' chunks')
row('A reply to the first', await costOf(() => comment(500, { parent: 'filed1' })), ' chunks')

/** Peak signal to noise, in dB. */
async function likeness(...files) {
  const { width, height } = (await sharp(files[0]).metadata()).autoOrient
  const size = {
    width: SHOWN,
    height: Math.round((SHOWN * height) / width),
    fit: 'fill',
    fastShrinkOnLoad: false,
  }
  const [a, b] = await Promise.all(files.map((file) => sharp(file).rotate().resize(size).raw().toBuffer()))
  return 10 * Math.log10((255 ** 2 * a.length) / a.reduce((sum, value, at) => sum + (value - b[at]) ** 2, 0))
}

const photos = []
for (const [n, file] of process.argv.slice(2).entries()) {
  const name = `${n}${extname(file)}`
  blog.write(`content/anna/${name}`, readFileSync(file))
  const [{ copy }] = (await blog.json('scale', blog.path(`content/anna/${name}`))).photos
  const bare = await costOf(() => write(`bare-${n}`, 'Text.'))
  photos.push({
    scaled: (await costOf(() => write(`copy-${n}`, `![](${copy ? `${n}.scaled.webp` : name})`))) - bare,
    whole: (await costOf(() => write(`full-${n}`, `![](${name})`))) - bare,
    likeness: copy ? await likeness(file, copy) : Number.POSITIVE_INFINITY,
  })
}
if (photos.length > 0) {
  const of = (name) => photos.map((photo) => photo[name])
  row(
    `A photo as it is, median of ${photos.length}`,
    median(of('whole')),
    ' chunks',
    {},
    `worst ${Math.max(...of('whole'))}`,
  )
  row(
    'A scaled photo, at worst',
    Math.max(...of('scaled')),
    ' chunks',
    { atMost: 250 },
    `median ${median(of('scaled'))}`,
  )
  row(
    'Its likeness, median',
    median(of('likeness')),
    ' dB',
    {},
    `worst ${Math.min(...of('likeness')).toFixed(1)}`,
  )
}
cleanUp()
