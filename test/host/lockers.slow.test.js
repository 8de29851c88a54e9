import { randomBytes } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { bodyHash } from '../../dist/formats/host.js'
import { PART_BYTES } from '../../dist/formats/locker.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'
import { Folder, SIGNAL_CLOCK } from '../support/folder.js'
import { asked, invited, keyOf, soon } from '../support/host.js'
import { A, FaultyNode } from '../support/proxy.js'

let admin
let host
beforeAll(async () => {
  admin = await Folder.blog([], { ...SIGNAL_CLOCK, BLOG_KEY_PASSWORD: 'secret' })
  host = await admin.serve('host')
})
afterAll(() => host.stop())

/** An author's locker, as her browser uses it. */
function lockerOf(author, at = () => host) {
  const key = keyOf(author)
  const ask = (route, content) => asked(at(), key, route, content)
  const head = async () => (await ask('locker/head')).json
  const put = (bytes) => ask('locker/put', bytes)
  const commit = async (index, parts, on) =>
    ask('locker/commit', { ...(on ?? (await head())), index: [bodyHash(index)], parts: parts.map(bodyHash) })
  return {
    ask,
    head,
    put,
    commit,
    get: (bytes) => ask('locker/get', { part: bodyHash(bytes) }),
    async save(parts, index = randomBytes(200)) {
      for (const part of [...parts, index]) await put(part)
      return commit(index, parts)
    },
    folder: `.blog/lockers/${key.owner}`,
    onDisk: () => readdirSync(admin.path(`.blog/lockers/${key.owner}/parts`)),
  }
}
const joined = async (handle) => lockerOf(await invited(admin, host, handle))
const photo = (parts) => Array.from({ length: parts }, () => randomBytes(PART_BYTES))

test('a commit is there after the host is killed, for its own key alone', async () => {
  const [ana, ben] = [await joined('ana'), await joined('ben')]
  const [draft, index, empty] = [randomBytes(PART_BYTES), randomBytes(100), await ana.head()]
  expect(empty).toEqual({ series: expect.any(String), turn: 0, index: [] })
  expect((await ana.put(draft)).text).toBe(bodyHash(draft))
  const head = { series: empty.series, turn: 1, index: [bodyHash(index)] }
  expect((await ana.save([draft], index)).json).toEqual({ isCommitted: true, head, missing: [] })
  await host.stop('SIGKILL')
  host = await admin.serve('host')
  expect(await ana.head()).toEqual(head)
  expect((await ana.get(draft)).bytes.equals(draft)).toBe(true)
  expect((await ben.get(draft)).status).toBe(404)
  expect((await asked(host, Signer.generate(), 'locker/head')).status).toBe(403)
  expect((await ana.put(randomBytes(PART_BYTES + 1)).catch(() => ({ status: 413 }))).status).toBe(413)
  expect((await ana.ask('locker/get', { part: '../head.json' })).status).toBe(400)
  for (const bytes of Object.values(admin.files('.blog/store')))
    expect(bytes.includes(draft.subarray(0, 64))).toBe(false)
})

test('of two devices that commit at once one wins, and may ask again', async () => {
  const locker = await joined('cy')
  const [on, indexes] = [await locker.head(), [randomBytes(50), randomBytes(50)]]
  for (const index of indexes) await locker.put(index)
  const race = async () =>
    (await Promise.all(indexes.map((index) => locker.commit(index, [], on)))).map(({ json }) => json)
  const answers = await race()
  expect(answers.map(({ isCommitted }) => isCommitted).toSorted()).toEqual([false, true])
  expect(answers[0].head).toEqual(answers[1].head)
  expect(await race()).toEqual(answers)
  const elsewhere = { series: 'ab'.repeat(16), turn: 1 }
  expect((await locker.commit(indexes[0], [], elsewhere)).json.isCommitted).toBe(false)
})

test('a part that was never put, or that the disk has damaged, is asked for', async () => {
  const locker = await joined('dee')
  const [draft, index] = [randomBytes(500), randomBytes(50)]
  await locker.put(index)
  const refusal = { isCommitted: false, missing: [bodyHash(draft)] }
  expect((await locker.commit(index, [draft])).json).toMatchObject(refusal)
  await locker.save([draft], index)
  admin.write(`${locker.folder}/parts/${bodyHash(draft)}`, 'rot')
  expect((await locker.get(draft)).status).toBe(404)
  expect((await locker.commit(index, [draft])).json).toMatchObject(refusal)
  expect((await locker.save([draft], index)).json.isCommitted).toBe(true)
})

test('a locker that the host has lost starts a new series', async () => {
  const locker = await joined('eli')
  const { head } = (await locker.save([randomBytes(10)])).json
  admin.remove(locker.folder)
  expect(await locker.head()).toEqual({ series: expect.not.stringMatching(head.series), turn: 0, index: [] })
  expect((await locker.save([randomBytes(10)])).json.isCommitted).toBe(true)
})

test('parts that are replaced or never committed stay for a while, and then go', async () => {
  const locker = await joined('fay')
  const [old, abandoned, draft, index] = [1, 2, 3, 4].map(() => randomBytes(100))
  await locker.save([old])
  await locker.put(abandoned)
  await locker.save([draft], index)
  expect((await locker.get(old)).status).toBe(200)
  const left = (...parts) =>
    soon(() => expect(locker.onDisk().toSorted()).toEqual(parts.map(bodyHash).toSorted()))
  process.kill(host.pid, 'SIGUSR2')
  await left(abandoned, draft, index)
  process.kill(host.pid, 'SIGUSR2')
  await left(draft, index)
})

test('saving again and again takes neither the quota nor the disk', async () => {
  const locker = await joined('gus')
  await admin.json('author', 'quota', 'gus', '1MB')
  for (let save = 0; save < 45; save++) expect((await locker.save(photo(1))).json.isCommitted).toBe(true)
  expect(locker.onDisk().length).toBeLessThan(2 * 34)
  const drafts = PART_BYTES + 4096
  const { quotas } = await admin.json('author', 'quota', 'gus')
  expect(quotas).toMatchObject([{ drafts, used: expect.toSatisfy((used) => used >= drafts) }])
  expect((await admin.run('author', 'quota', 'gus')).stdout).toContain('528 KB of that in drafts')
})

test('at her limit a writer can add nothing, and can still publish and delete', async () => {
  const author = await invited(admin, host, 'hal')
  const [locker, parts] = [lockerOf(author), photo(3)]
  await admin.json('author', 'quota', 'hal', '1.8MB')
  expect((await locker.save(parts)).json.isCommitted).toBe(true)
  const refused = await locker.save([...parts, ...photo(1)])
  expect(refused.status).toBe(402)
  expect(refused.json.error).toMatch(/^Your space on this blog is full[^"]*$/)

  author.write('content/hal/big.zip', randomBytes(1e6))
  await author.json('post', 'hal', 'Large', '[The file](big.zip)')
  expect((await locker.save([...parts, randomBytes(10)])).status).toBe(402)
  const statuses = []
  for (const part of photo(33)) statuses.push((await locker.put(part)).status)
  expect(statuses).toContain(402)
  expect((await locker.save(parts.slice(1))).json.isCommitted).toBe(true)
})

test('a frozen author goes on saving, and a removed or replaced one can read', async () => {
  const [ida, jo, draft] = [
    await invited(admin, host, 'ida', '--name', 'Ida I.'),
    await joined('jo'),
    randomBytes(9),
  ]
  await ida.json('post', 'ida', 'First', 'Text')
  await admin.json('aggregate')
  await admin.json('author', 'freeze', 'ida')
  const frozen = lockerOf(ida)
  expect((await frozen.ask('whoami')).json).toEqual({
    handle: 'ida',
    name: 'Ida I.',
    settings: { title: 'Test blog', lang: 'en', timezone: expect.any(String), remoteImages: false },
  })
  expect((await frozen.ask('account')).json.handle).toBe('ida')
  for (const locker of [frozen, jo]) expect((await locker.save([draft])).json.isCommitted).toBe(true)
  await admin.json('author', 'remove', 'ida')
  const { link } = await admin.json('author', 'invite', 'jo', '--url', host.url, '--fresh')
  await new Folder().json('join', link)
  for (const locker of [frozen, jo]) {
    expect((await locker.ask('whoami')).json.isFormer).toBe(true)
    expect((await locker.head()).turn).toBe(1)
    expect((await locker.get(draft)).bytes).toEqual(draft)
    expect([(await locker.put(draft)).status, (await locker.commit(draft, [])).status]).toEqual([403, 403])
  }
})

test('a backup has what the head needs, and brings it back under a new series', async () => {
  const author = await invited(admin, host, 'kim')
  const [locker, old, draft] = [lockerOf(author), randomBytes(70), randomBytes(70)]
  await locker.save([old])
  const { head } = (await locker.save([draft])).json
  const [restored, file] = [new Folder(admin.env), new Folder().path('blog.waggle')]
  await admin.json('backup', file)
  await restored.json('restore', file)
  const next = await restored.serve('host')
  onTestFinished(() => next.stop())
  const there = lockerOf(author, () => next)
  expect(await there.head()).toEqual({ ...head, series: expect.not.stringMatching(head.series) })
  expect((await there.get(draft)).bytes).toEqual(draft)
  expect((await there.get(old)).status).toBe(404)
  expect((await there.commit(draft, [], head)).json.isCommitted).toBe(false)
})

test('signing in and saving need no node', async () => {
  const node = await FaultyNode.start()
  const live = await Folder.blog([], { ...node.env, BATCH_ID: A })
  const other = await live.serve('host')
  onTestFinished(() => other.stop())
  const locker = lockerOf(await invited(live, other, 'lou'), () => other)
  await node.close()
  expect((await locker.ask('whoami')).json.handle).toBe('lou')
  expect((await locker.save([randomBytes(10)])).json.isCommitted).toBe(true)
})
