import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { expect, test } from 'vitest'
import { Folder, ROOT } from './support/folder.js'

const read = (path) => readFileSync(`${ROOT}/${path}`, 'utf8')

test.each([
  ['an import from below', { 'site/a.ts': "import { b } from '../post/b.js'" }, /^$/],
  [
    'an import from above',
    { 'post/a.ts': "import type { B } from '../site/b.js'" },
    /post\/a.ts imports from site/,
  ],
  ['a dynamic one', { 'author/a.ts': "await import('../admin/b.js')" }, /author\/a.ts imports from admin/],
  [
    'a child that imports its parent',
    { 'site/search/a.ts': "export * from '../b.js'" },
    /imports from site\//,
  ],
  ['a planner that looks at the clock', { 'plan/a.ts': 'Date.now()' }, /plan\/a.ts reaches for/],
  ['a new folder', { 'misc/a.ts': '' }, /misc\/ has no place/],
  ['a heap', Object.fromEntries(Array.from({ length: 21 }, (_, n) => [`site/${n}.ts`, ''])), /21 files/],
])('the linter, given %s', (_, files, message) => {
  const tree = new Folder()
  for (const [path, text] of Object.entries(files)) tree.write(path, text)
  const { status, stderr } = spawnSync(process.execPath, [`${ROOT}/scripts/check-layers.js`, tree.dir])
  expect(String(stderr)).toMatch(message)
  expect(status).toBe(stderr.length > 0 ? 1 : 0)
})

test.each([
  ['a seam', { 'post/a.ts': "import { b } from '#base/b'", 'base/b.node.ts': "import 'node:fs'" }, /^$/],
  ['an import from Node', { 'post/a.ts': "import { join } from 'node:path'" }, /post\/a.ts .* node:path/],
  ['a Buffer', { 'post/a.ts': 'Buffer.alloc(1)' }, /through studio\/worker\/main.ts\), and uses Buffer/],
  ["a seam's other side", { 'post/a.ts': "await import('./b.node.js')" }, /uses .\/b.node.js/],
])('the check of the engine, given %s', (_, files, message) => {
  const tree = new Folder()
  tree.write('studio/worker/main.ts', "import '../../post/a.js'")
  for (const [path, text] of Object.entries(files)) tree.write(path, text)
  const { status, stderr } = spawnSync(process.execPath, [`${ROOT}/scripts/check-engine.js`, tree.dir])
  expect(String(stderr)).toMatch(message)
  expect(status).toBe(stderr.length > 0 ? 1 : 0)
})

test('formats/index.ts lists the documents in the order of docs/formats.md', () => {
  const listed = [...read('src/formats/index.ts').matchAll(/from '(.*)\.js'/g)].map(([, path]) =>
    posix.join('formats', path),
  )
  const named = [...read('docs/formats.md').matchAll(/`((?:formats|swarm)\/[\w/-]+)\.ts`/g)].map(
    ([, path]) => path,
  )
  expect([...new Set(named)].filter((path) => path !== 'formats/index')).toEqual(listed)
})

test('every file that the docs name exists', () => {
  const docs = ['CONTRIBUTING.md', 'docs/architecture.md', 'docs/formats.md', 'docs/testing.md']
    .map(read)
    .join()
  const paths = [...docs.matchAll(/`([\w/-]+\/[\w.-]+\.ts)`/g)].map(([, path]) => path)
  expect(paths.length).toBeGreaterThan(30)
  for (const path of paths) expect(() => read(`src/${path.replace(/^src\//, '')}`)).not.toThrow()
})
