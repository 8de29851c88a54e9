import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Manifest } from '../../dist/swarm/manifests/manifest.js'
import { editManifest } from '../../dist/swarm/manifests/manifest-edit.js'
import { MemoryChunks } from '../support/memory.js'

const entry = (n) => ({
  ref: (n + 1).toString(16).padStart(64, '0'),
  metadata: n % 3 ? { n: `<${'é'.repeat(n)}>` } : undefined,
})
const edit = (store, root, changes) => editManifest(new Manifest(store, root), store, new Map(changes))

async function listed(manifest) {
  const found = new Map()
  for await (const [path, value] of manifest.entries()) found.set(path, value)
  return found
}

/** Applies batches of changes, where `undefined` removes, and holds the result to a Map and to a fresh build. */
async function agreesWithMap(batches) {
  const store = new MemoryChunks()
  const model = new Map()
  let root
  for (const batch of batches) {
    root = await edit(store, root, batch)
    for (const [path, value] of batch) model[value ? 'set' : 'delete'](path, value)
    expect(root).toBe(await edit(new MemoryChunks(), undefined, [...model].reverse()))
  }
  const manifest = new Manifest(store, root)
  expect(await listed(manifest)).toEqual(model)
  for (const [path] of batches.flat()) {
    expect(await manifest.get(path)).toEqual(model.get(path))
    expect(await manifest.hasPrefix(path)).toBe([...model.keys()].some((other) => other.startsWith(path)))
  }
}

const put = (...paths) => paths.map((path, n) => [[path, entry(n)]])
const remove = (path) => [[path, undefined]]

test.each([
  ['a branch whose prefix is exactly /', put('posts.html', 'posts/a/index.html', 'posts/b/index.html')],
  ['the same below a shared stem', put('tags/js/index.html', 'tags/js/feed.xml', 'tags/json/index.html')],
  ['replacing an entry', put('a', 'b', 'a')],
  ['an entry on a branch point', put('post-1', 'post-2', 'post-')],
  ['removing a path that prefixes others', [...put('a', 'abc1', 'abc2'), remove('a')]],
  ['a split inside a UTF-8 character', put('図', '囲', 'é', 'è')],
  [
    'a chain that is split and joined again',
    [...put('x'.repeat(95), `${'x'.repeat(41)}y`), remove(`${'x'.repeat(41)}y`)],
  ],
  ['removing everything', [...put('a/b', 'a/c'), remove('a/b'), remove('a/c')]],
])('%s', (_, batches) => agreesWithMap(batches))

test('any puts and removes agree with a Map, and give the root of a fresh build', async () => {
  const piece = fc.constantFrom(
    'a',
    'b',
    '/',
    'posts',
    '.html',
    '図',
    '囲',
    'x'.repeat(14),
    'x'.repeat(29),
    'x'.repeat(30),
  )
  const paths = fc.array(
    fc.array(piece, { minLength: 1, maxLength: 5 }).map((pieces) => pieces.join('')),
    { minLength: 1, maxLength: 12 },
  )
  const batches = paths.chain((pool) => {
    const change = fc.tuple(
      fc.constantFrom(...pool),
      fc.option(fc.nat(40).map(entry), { nil: undefined, freq: 3 }),
    )
    return fc.array(fc.array(change, { maxLength: 5 }), { minLength: 1, maxLength: 10 })
  })
  await fc.assert(fc.asyncProperty(batches, agreesWithMap), { seed: 2, numRuns: 400 })
})

test('an edit of a large manifest reads and writes only the nodes on its path', async () => {
  const store = new MemoryChunks()
  const root = await edit(
    store,
    undefined,
    Array.from({ length: 5000 }, (_, n) => [
      `posts/${n}/index.html`,
      { ref: n.toString(16).padStart(64, '1') },
    ]),
  )
  const before = store.chunks.size
  await edit(store, root, [['posts/2500/index.html', entry(77)]])
  expect(store.reads).toBeLessThanOrEqual(8)
  expect(store.chunks.size - before).toBeLessThanOrEqual(8)
})
