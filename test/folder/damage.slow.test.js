// Every write is whole or absent, and every state has a way out.
import { spawnSync } from 'node:child_process'
import { readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { cleanEnv, Folder, slugsOf } from '../support/folder.js'
import { randomBytes } from '../support/random.js'
import { siteOf } from '../support/site.js'

/** For the command that meets the damage, which could kill its process. */
const SPAWN = { spawn: true }
let blog
let sound
beforeAll(async () => {
  sound = await Folder.blog(['alice'])
  for (const slug of ['one', 'two']) sound.writePost(`alice/${slug}.md`, { date: '2020-01-01' })
  await sound.json('publish')
  await sound.json('author', 'hide', 'alice', 'two')
  await sound.json('aggregate')
})
beforeEach(() => {
  blog = sound.copy()
})

function overwrite(path, from, to) {
  const bytes = readFileSync(path)
  randomBytes(bytes.length).copy(bytes, from, from, to ?? bytes.length)
  writeFileSync(path, bytes)
}

test.each([
  ['cut short', (path) => truncateSync(path, 12_288)],
  ['cut inside its first page', (path) => truncateSync(path, 100)],
  ['empty', (path) => truncateSync(path, 0)],
  ['gone', () => blog.remove('.blog/store/index.mdb')],
  ['noise', (path) => overwrite(path, 0)],
  ['noise after its header', (path) => overwrite(path, 8192)],
])('an index that is %s is rebuilt, with every version', async (_, damage) => {
  const before = [await siteOf(blog, blog.home), (await blog.json('history', 'alice')).versions]
  damage(blog.path('.blog/store/index.mdb'))
  expect((await blog.json('check', SPAWN)).stderr).toContain('has been rebuilt')
  expect([await siteOf(blog, blog.home), (await blog.json('history', 'alice')).versions]).toEqual(before)
  expect(await blog.json('publish')).toMatchObject({ chunks: 0, stderr: '' })
})

test.each([
  ['empty', (path) => truncateSync(path, 0)],
  ['cut short', (path) => truncateSync(path, 20_000)],
  ['noise in part', (path) => overwrite(path, 500, 90_000)],
])('when the file of chunks is %s, the remedy that check names works', async (_, damage) => {
  const before = await siteOf(blog, blog.home)
  damage(blog.path('.blog/store/chunks.dat'))
  expect((await blog.exits(3, 'check', SPAWN)).stderr).toMatch(
    /"blog publish --rebuild" and "blog aggregate --rebuild"/,
  )
  await blog.json('publish', '--rebuild')
  await blog.json('aggregate', '--rebuild')
  expect(await blog.json('check')).toMatchObject({ lost: 0 })
  expect({ ...(await siteOf(blog, blog.home)), 'data/state.json': '' }).toEqual({
    ...before,
    'data/state.json': '',
  })
})

test('an empty or damaged key file stops only what needs that key', async () => {
  blog.write('.blog/keys/bob.key', '')
  blog.write('.blog/keys/carol.key', 'abc')
  await blog.json('post', 'alice', 'Three', 'Text')
  await blog.json('author', 'add', 'bob')
  expect((await blog.exits(3, 'publish')).problems).toEqual([
    expect.stringContaining('carol.key is not a private key'),
  ])
  await blog.json('aggregate')
})

describe.runIf(process.platform === 'linux')('under a limit', () => {
  const limited = (limit, args, input) =>
    spawnSync(
      'bash',
      ['-c', `trap '' XFSZ; ulimit ${limit}; exec "$@"`, '-', process.execPath, blog.bin, ...args],
      {
        cwd: blog.dir,
        env: cleanEnv(),
        input,
        encoding: 'utf8',
      },
    )

  test('on the size of files, as on a full disk, no half of a post or a key is left', async () => {
    const text = `${'Hours of work. '.repeat(2000)}THE-END`
    const { status, stderr } = limited('-f 8', ['post', 'alice', 'Long'], text)
    expect([status, stderr.includes(text), stderr.includes('fault in Waggle')]).toEqual([1, true, false])
    expect(limited('-f 0', ['key', 'import', 'bob', '11'.repeat(32)]).status).toBe(1)
    expect(Object.keys({ ...blog.files('content'), ...blog.files('.blog/keys') })).toEqual([
      'alice/one.md',
      'alice/two.md',
      'admin.key',
      'alice.key',
    ])
    await blog.json('publish')
  })

  test('of 8 GB on addresses, as on shared hosts, the main job gives the same chunks', async () => {
    for (const args of [['post', 'alice', 'Three', 'Some `code` <!-- x -->'], ['aggregate']])
      expect(limited('-v 8000000', args)).toMatchObject({
        status: 0,
        stderr: expect.stringMatching(/^(?:.* the comment .*\n)?$/),
      })
    expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['one', 'three'])
    expect(await blog.json('publish')).toMatchObject({ chunks: 0 })
    expect(await blog.json('check')).toMatchObject({ lost: 0, corrupt: 0 })
  })
})
