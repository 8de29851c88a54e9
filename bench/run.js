// npm run bench [-- part ...]. docs/performance.md describes the parts and the method.
import { cpus } from 'node:os'
import setUpTempFolder from '../test/support/temp-folder.js'
import { gigabyte, hashing } from './files.js'
import { largeImports } from './import.js'
import { CLI, median, repeat, row, secondsOf, summary, timed } from './measure.js'
import { firstSearches, freshRunner, manyAuthors } from './network.js'
import { eleventy, hugo } from './others.js'
import { firstBuild, newPosts, oldPosts, postsFolder } from './scale.js'

const DEFAULT_PARTS = ['build', 'old', 'search', 'runner', 'authors', 'files', 'start']
const ALL_PARTS = [...DEFAULT_PARTS, 'huge', 'import']
const parts = new Set(process.argv.length > 2 ? process.argv.slice(2) : DEFAULT_PARTS)
const unknown = [...parts].find((part) => !ALL_PARTS.includes(part))
if (unknown) throw new Error(`There is no part "${unknown}". Choose from ${ALL_PARTS.join(', ')}.`)
const HUGO = 'x Hugo'

async function largeBlog() {
  const posts = postsFolder(10_000)
  const { version, build } = await hugo(posts)
  const large = await firstBuild(posts, 5, build)
  const { reference } = large
  row(`Hugo ${version}, 10,000 posts`, reference.seconds, ' s', {}, `${Math.round(reference.megabytes)} MB`)

  if (parts.has('build')) {
    const other = await eleventy(posts)
    row(
      `Eleventy ${other.version}`,
      other.seconds / reference.seconds,
      HUGO,
      {},
      `${secondsOf(other)}, ${Math.round(other.megabytes)} MB`,
    )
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
  if (['build', 'old', 'search', 'runner', 'huge'].some((part) => parts.has(part))) await largeBlog()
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
