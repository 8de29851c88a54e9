import { existsSync } from 'node:fs'
import { cpus } from 'node:os'
import { basename, resolve } from 'node:path'
import { Folder } from '../test/support/folder.js'
import setUpTempFolder from '../test/support/temp-folder.js'
import { chunksPerPost } from './chunks.js'
import { gigabyte, hashing } from './files.js'
import { largeImports } from './import.js'
import { CLI, median, repeat, row, secondsOf, summary, timed } from './measure.js'
import { firstSearches, freshRunner, manyAuthors } from './network.js'
import { eleventy, hugo } from './others.js'
import { MANY_IMAGES, realBlog } from './real.js'
import { firstBuild, newPosts, oldPosts, postsFolder } from './scale.js'

const DEFAULT_PARTS = ['build', 'chunks', 'old', 'search', 'runner', 'authors', 'files', 'start']
const ALL_PARTS = [...DEFAULT_PARTS, 'huge', 'import', 'eleventy']
const given = process.argv.slice(2)
const blogs = given
  .filter((word) => !ALL_PARTS.includes(word))
  .map((path) => resolve(process.env.INIT_CWD ?? '.', path))
const parts = new Set(given.length > 0 ? given : DEFAULT_PARTS)
const unknown = blogs.find((path) => !existsSync(path))
if (unknown) throw new Error(`There is no blog at ${unknown}. Give one, or a part: ${ALL_PARTS.join(', ')}.`)

const ROUNDS = Number(process.env.ROUNDS ?? 5)
const HUGO = 'x Hugo'

async function compareWithHugo(path) {
  const { version, posts, authors, images, hugo, publish, aggregate, unchanged } = await realBlog(path)
  const size = `${posts} posts, ${authors} authors, ${images} images`
  row(
    `**${basename(path)}** (${size}): Hugo ${version}`,
    hugo.seconds,
    ' s',
    {},
    `${secondsOf(hugo)}, ${Math.round(hugo.megabytes)} MB`,
  )
  const both = {
    processor: publish.processor + aggregate.processor,
    seconds: publish.seconds + aggregate.seconds,
    megabytes: Math.max(publish.megabytes, aggregate.megabytes),
  }
  const hasImages = images >= MANY_IMAGES
  for (const [name, cost, atMost] of [
    ['First publish', publish, hasImages ? undefined : 1],
    ['First aggregate', aggregate, hasImages ? undefined : 1],
    ['Both', both, hasImages ? 0.4 : undefined],
    ['Publish with nothing changed', unchanged, 0.15],
  ])
    row(
      name,
      cost.seconds / hugo.seconds,
      HUGO,
      { atMost },
      `${secondsOf(cost)}, ${Math.round(cost.megabytes)} MB`,
    )
}

async function postage(work, folder, handles, rounds, hoursApart, atMost) {
  const { mean, purposes } = await chunksPerPost(folder, handles, rounds, hoursApart)
  row(`A post and its aggregate, mean of ${work}`, mean, ' chunks', { atMost }, purposes)
}

async function largeBlog() {
  const posts = postsFolder(10_000)
  const { version, build } = await hugo(posts)
  const large = await firstBuild(
    posts,
    ['build', 'huge', 'eleventy'].some((part) => parts.has(part)) ? ROUNDS : 1,
    build,
  )
  const { reference } = large
  row(`Hugo ${version}, 10,000 posts`, reference.seconds, ' s', {}, `${Math.round(reference.megabytes)} MB`)

  if (parts.has('eleventy')) {
    const other = await eleventy(posts)
    row(
      `Eleventy ${other.version}`,
      other.seconds / reference.seconds,
      HUGO,
      {},
      `${secondsOf(other)}, ${Math.round(other.megabytes)} MB`,
    )
  }
  if (parts.has('build')) {
    for (const [name, atMost] of [
      ['publish', 1],
      ['aggregate', 1.5],
    ]) {
      row(
        `First ${name}: time`,
        large[name].seconds / reference.seconds,
        HUGO,
        { atMost },
        secondsOf(large[name]),
      )
      row(`First ${name}: memory`, large[name].megabytes, ' MB', { atMost: 600 })
    }
    const small = await newPosts((await firstBuild(postsFolder(1000), 1)).folder)
    const costs = await newPosts(large.folder)
    for (const [name, who, time, chunks] of [
      ['One post', 'author', 0.05, 150],
      ['Aggregate after it', 'aggregate', 0.1, 300],
    ]) {
      const cost = costs[who]
      const worst = `${secondsOf(cost)}; worst ${(cost.worstSeconds / reference.seconds).toFixed(3)}x`
      row(`${name}: time`, cost.seconds / reference.seconds, HUGO, { atMost: time }, worst)
      row(`${name}: new chunks`, cost.chunks, '', { atMost: chunks }, `worst ${cost.worstChunks}`)
      row(`${name}: time at 10,000 against 1,000`, cost.seconds / small[who].seconds, 'x', { atMost: 1.5 })
      row(`${name}: chunks at 10,000 against 1,000`, cost.chunks / small[who].chunks, 'x', { atMost: 1.3 })
    }
  }
  if (parts.has('chunks')) await postage('100 more at 10,000', large.folder, ['alice'], 100, 0, 150)
  if (parts.has('old')) {
    for (const [name, { author, aggregate }] of Object.entries(await oldPosts(large.folder, 10_000))) {
      for (const [step, cost] of [
        ['author', author],
        ['aggregate', aggregate],
      ]) {
        row(
          `${name}: ${step}`,
          cost.chunks,
          ' chunks',
          {},
          `worst ${cost.worstChunks}; ${(cost.seconds / reference.seconds).toFixed(2)}${HUGO}`,
        )
      }
    }
  }
  if (parts.has('search')) {
    const searches = await firstSearches(large.folder)
    const oneWord = Math.max(...searches.filter(({ words }) => words === 1).map(({ kilobytes }) => kilobytes))
    row(
      'First search, worst of 1 to 4 words: size',
      Math.max(...searches.map(({ kilobytes }) => kilobytes)),
      ' KB',
      { atMost: 500 },
      `one word: ${Math.round(oneWord)} KB`,
    )
    row(
      'First search, worst of 1 to 4 words: requests',
      Math.max(...searches.map(({ requests }) => requests)),
      '',
      { atMost: 15 },
    )
  }
  if (parts.has('runner')) {
    const requests = await freshRunner(large.folder)
    row(
      'Aggregate after one post, no local store',
      median(requests),
      ' requests',
      { atMost: 500 },
      `worst ${Math.max(...requests)}`,
    )
  }
  if (parts.has('huge')) {
    const huge = await firstBuild(postsFolder(100_000), 1)
    for (const name of ['publish', 'aggregate']) {
      row(
        `First ${name}: time at 100,000 against 10,000`,
        huge[name].seconds / large[name].seconds,
        'x',
        { atMost: 10 },
        secondsOf(huge[name]),
      )
      row(
        `First ${name}: memory at 100,000 against 10,000`,
        huge[name].megabytes / large[name].megabytes,
        'x',
        { atMost: 10 },
        `${Math.round(huge[name].megabytes)} MB`,
      )
    }
    const { author, aggregate } = await newPosts(huge.folder)
    row('One post at 100,000', author.chunks, ' chunks', {}, secondsOf(author))
    row('Aggregate after it at 100,000', aggregate.chunks, ' chunks', {}, secondsOf(aggregate))
  }
}

const cleanUp = setUpTempFolder()
try {
  console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}\n`)
  console.log('| Work | Result | Target | Notes |\n|---|---|---|---|')
  for (const path of blogs) await compareWithHugo(path)
  for (const [pace, hours, layout] of parts.has('chunks')
    ? [
        ['two days apart', 48],
        ['in a row', 0],
        ['two days apart, in the magazine', 48, 'magazine'],
      ]
    : []) {
    const handles = ['alice', 'bob', 'carol']
    const folder = await Folder.blog(handles)
    folder.configure({ url: 'https://blog.example/', layout })
    await postage(`200 by three authors, ${pace}`, folder, handles, 200, hours, 100)
  }
  if (['build', 'chunks', 'old', 'search', 'runner', 'huge', 'eleventy'].some((part) => parts.has(part)))
    await largeBlog()
  if (parts.has('authors')) {
    const { cold, warm, uploads } = await manyAuthors(500, 50)
    row('Nothing new, 500 authors, 50 ms a request', warm.seconds / 0.05, ' round trips', { atMost: 100 })
    row('The same with no local store', cold.seconds / 0.05, ' round trips', { atMost: 100 })
    row('Uploads in both', uploads, '', { atMost: 0 })
  }
  if (parts.has('files')) {
    const { ours, theirs } = await hashing()
    row('Hashing 64 MB', ours / theirs, "x bee-js's MerkleTree", { atLeast: 5 }, `${Math.round(ours)} MB/s`)
    const { publish, serveMegabytes } = await gigabyte()
    row('Publishing a 1 GB file', publish.megabytes, ' MB', { atMost: 300 }, secondsOf(publish))
    row('Serving it', serveMegabytes, ' MB', { atMost: 300 })
  }
  if (parts.has('import')) {
    for await (const { name, posts, megabytes, seconds } of largeImports())
      row(
        `Importing 200 MB from ${name}`,
        megabytes,
        ' MB',
        { atMost: 500 },
        `${posts} posts, ${secondsOf({ seconds })}`,
      )
  }
  if (parts.has('start')) {
    const runs = await repeat(20, async () => [
      await timed('.', process.execPath, [CLI, '--help']),
      await timed('.', process.execPath, ['-e', '']),
    ])
    const [help, empty] = [0, 1].map((i) => summary(runs.map((run) => run[i])))
    row(
      '`blog --help`',
      help.seconds / empty.seconds,
      'x an empty Node process',
      { atMost: 2.5 },
      secondsOf(help),
    )
  }
} finally {
  cleanUp()
}
