import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect } from 'node:net'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { withBlog } from '../../dist/folder/blog.js'
import { authorization, bodyHash, FRAME, frameOf, splitFrames } from '../../dist/formats/host.js'
import { keepUp } from '../../dist/host/keep-up.js'
import { makeChunk } from '../../dist/swarm/chunks/chunk.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'
import { feedOf, signUpdate } from '../../dist/swarm/feeds/feed.js'
import { Folder, page, SIGNAL_CLOCK, titlesIn } from '../support/folder.js'
import { invited, keyOf, raw, soon } from '../support/host.js'
import { A, B, beeError, FaultyNode, jsonAnswer } from '../support/proxy.js'

let node
let admin
let host
let dana
beforeAll(async () => {
  node = await FaultyNode.start()
  admin = await Folder.blog([], { ...node.env, ...SIGNAL_CLOCK, BATCH_ID: A })
  host = await admin.serve('host')
  dana = await invited(admin, host, 'dana')
})
afterAll(async () => {
  await host.stop()
  await node.close()
})

const content = (bytes = randomBytes(100)) => frameOf(FRAME.content, makeChunk(bytes).data)
const shown = (title) => soon(async () => expect(titlesIn((await raw(host, '/')).text)).toContain(title))
const linkFor = async (handle, ...flags) =>
  (await admin.json('author', 'invite', handle, '--url', host.url, ...flags)).link

async function signed(signer, route, body, changes) {
  const { run, time } = JSON.parse((await raw(host, '/.waggle/hello')).text)
  const fields = { run, time, nonce: randomBytes(12).toString('hex'), body: bodyHash(body), ...changes }
  return {
    method: 'POST',
    body,
    headers: { authorization: authorization(signer, changes?.blog ?? admin.home, route, fields) },
  }
}
const send = (route, request) => raw(host, `/.waggle/${route}`, request)
const ask = async (signer, route, body) => send(route, await signed(signer, route, body))

async function restart(signal) {
  await host.stop(signal)
  const { child, done, output } = admin.start(['host', '--port', new URL(host.url).port])
  await once(child.stdout, 'data')
  host = { url: host.url, pid: child.pid, output, stop: (next) => child.kill(next) && done }
}

describe('a link', () => {
  const refused = async (link, message, code = 1) => {
    const folder = new Folder()
    expect((await folder.exits(code, 'join', link)).error).toMatch(message)
    expect(folder.has('blog.config.json')).toBe(false)
  }

  test('works once, even when two race for it, and as mail has wrapped it', async () => {
    const link = await linkFor('gia')
    const folders = [new Folder(), new Folder()]
    const mailed = `<${link.slice(0, 70)}\n  ${link.slice(70)}>.`
    const codes = (await Promise.all(folders.map((folder) => folder.run('join', mailed)))).map(
      ({ code }) => code,
    )
    expect(codes.toSorted()).toEqual([0, 1])
    await refused(link, /used already/)
    expect((await folders[codes.indexOf(0)].json('join', link)).admitted).toBe(true)
    await admin.json('author', 'remove', 'gia')
    expect((await folders[codes.indexOf(0)].exits(1, 'join', link)).error).toMatch(/used already/)
    expect(host.output.stderr).not.toContain(link.slice(-48))
  })

  test('expires, is revoked, is replaced, and is for one handle of one blog', async () => {
    admin.clock.ahead = -8 * 86_400_000
    const old = await linkFor('hal')
    admin.clock.ahead = 0
    await refused(old, /expired on/)
    const link = await linkFor('hal')
    await refused(old, /revoked or replaced/)
    await refused(link.replace('.hal.', '.eve.'), /another handle/)
    await refused(link.replace(admin.home, A), /host of another blog/)
    await refused(link.slice(0, -3), /cut short/, 2)
    expect((await admin.json('author', 'invites')).invitations).toContainEqual(
      expect.objectContaining({ handle: 'hal', state: 'open' }),
    )
    await admin.json('author', 'revoke', 'hal')
    await refused(link, /revoked or replaced/)
    expect((await admin.exits(1, 'author', 'invite', 'dana', '--url', host.url)).error).toContain('is taken')
  })
})

describe('the host refuses', () => {
  const update = (signer) =>
    frameOf(FRAME.signed, signUpdate(signer, feedOf(signer.owner, 'x'), 0, A).chunk.data)
  const stranger = Signer.generate()

  test.each([
    ['an unsigned request', 401, (body) => ({ method: 'POST', body })],
    ['a key that is not admitted', 403, (body) => signed(stranger, 'write', body)],
    ['another body', 401, async (body, key) => ({ ...(await signed(key, 'write', content())), body })],
    ['a signature for another route', 401, (body, key) => signed(key, 'read', body)],
    ['a signature for another blog', 401, (body, key) => signed(key, 'write', body, { blog: A })],
    ['an old request', 401, (body, key) => signed(key, 'write', body, { time: Date.now() - 200_000 })],
    [
      "another owner's feed",
      403,
      (body, key) => signed(key, 'write', Buffer.concat([body, update(stranger)])),
    ],
    ['what is no chunk', 400, (body, key) => signed(key, 'write', Buffer.concat([body, Buffer.of(9)]))],
    ['too many chunks', 413, (body, key) => signed(key, 'write', Buffer.concat(Array(257).fill(body)))],
  ])('%s, and forwards nothing of it', async (_, status, make) => {
    const answer = await send('write', await make(content(Buffer.from('REFUSED-MARK')), keyOf(dana)))
    expect([answer.status, node.marks]).toEqual([status, []])
  })

  test('a long body before it is sent, while a slow client holds up nobody', async () => {
    const slow = connect(new URL(host.url).port, '127.0.0.1')
    slow.write('POST /.waggle/write HTTP/1.1\r\nHost: a\r\n')
    const { headers } = await signed(keyOf(dana), 'write', content())
    expect(
      (await send('write', { method: 'POST', headers: { ...headers, 'content-length': 5e6 } })).status,
    ).toBe(413)
    slow.destroy()
  })

  test('a replay, also after a restart', async () => {
    const request = await signed(keyOf(dana), 'write', content())
    expect([(await send('write', request)).status, (await send('write', request)).status]).toEqual([200, 401])
    await restart()
    expect((await send('write', request)).status).toBe(401)
  })

  test("the rest of Bee's API, and feeds that are not the blog's", async () => {
    for (const path of [
      'stamps',
      'wallet',
      'addresses',
      `chunks/${A}`,
      `bytes/${A}`,
      `bzz/${A}/`,
      `envelope/${A}`,
      `../stamps`,
    ])
      for (const prefix of ['/', '/.waggle/'])
        for (const method of ['GET', 'POST', 'PATCH'])
          expect(
            (await raw(host, prefix + path, { method })).status,
            `${method} ${prefix}${path}`,
          ).toBeGreaterThanOrEqual(400)
    const foreign = await Folder.blog([], { ...node.env, BATCH_ID: B })
    const { address } = node.uploads.findLast(({ signed, batch }) => signed && batch === B)
    expect(
      splitFrames((await ask(keyOf(dana), 'read', Buffer.from(address, 'hex'))).bytes).frames,
    ).toMatchObject([{ kind: FRAME.failed }])
    expect(
      (await ask(keyOf(dana), 'lookup', Buffer.from(JSON.stringify({ owner: foreign.owner, topic: A }))))
        .status,
    ).toBe(403)
    expect((await ask(keyOf(dana), 'account', Buffer.from('{}'))).text).not.toContain(A)
  })

  test('a removed or frozen author at once', async () => {
    const ivy = await invited(admin, host, 'ivy')
    await admin.json('author', 'freeze', 'ivy')
    expect((await ivy.exits(1, 'post', 'ivy', 'One', 'Text')).error).toMatch(/frozen[\s\S]*saved as/)
    await admin.json('author', 'remove', 'ivy')
    expect((await ivy.exits(1, 'publish')).error).toMatch(/removed from this blog/)
    expect((await raw(host, `/.waggle/bzz/${ivy.feedManifest}/`)).status).toBe(404)
  })

  test('a noisy author, and serves the others', async () => {
    const noisy = await invited(admin, host, 'noisy')
    // The host's time stands still, or a slow machine would send no faster than is allowed.
    process.kill(host.pid, 'SIGALRM')
    onTestFinished(() => process.kill(host.pid, 'SIGALRM'))
    const request = await signed(keyOf(noisy), 'account', Buffer.from('{}'))
    const statuses = await Promise.all(
      Array.from({ length: 600 }, async () => (await send('account', request)).status),
    )
    expect(statuses).toContain(429)
    expect((await ask(keyOf(dana), 'account', Buffer.from('{}'))).status).toBe(200)
  })

  test('more than the quota, which outlasts SIGKILL as a confirmed post does', async () => {
    const jo = await invited(admin, host, 'jo')
    await admin.json('author', 'quota', 'jo', '1MB')
    await jo.json('post', 'jo', 'Small', 'Text')
    const { quotas } = await admin.json('author', 'quota', 'jo')
    await restart('SIGKILL')
    await shown('Small')
    expect((await jo.json('status')).batch.used * 4096).toBe(quotas[0].used)
    jo.write('content/jo/big.zip', randomBytes(2_500_000))
    expect((await jo.exits(1, 'post', 'jo', 'Big', '[Data](big.zip)')).error).toMatch(
      /takes 2.\d+ MB.*Nothing was sent.*author quota/,
    )
    expect(
      (await ask(keyOf(jo), 'write', Buffer.concat(Array.from({ length: 250 }, () => content())))).status,
    ).toBe(402)
    await admin.json('author', 'quota', 'jo', '10MB')
    await jo.json('publish')
    await shown('Big')
    expect((await raw(host, '/posts/jo/big/big.zip')).bytes).toHaveLength(2_500_000)
  })

  test('an author who aims at one bucket of the batch', async () => {
    const kim = keyOf(await invited(admin, host, 'kim'))
    const addresses = Array.from({ length: 49 }, () => Buffer.concat([Buffer.of(1, 2), randomBytes(30)]))
    expect(await ask(kim, 'stamps', Buffer.concat(addresses))).toMatchObject({
      status: 402,
      text: expect.stringContaining('one bucket'),
    })
  })
})

test('what cannot work through a host says so', async () => {
  const lea = await invited(admin, host, 'lea')
  lea.writePost('lea/secret.md', { title: 'Secret', members: true }, 'MEMBERS-MARK')
  expect((await lea.exits(3, 'publish')).problems[0]).toMatch(
    /members-only post cannot work through the host/,
  )
  for (const command of [
    ['members', 'remove', 'lea', 'somebody'],
    ['postage', 'buy'],
    ['key', 'rotate', 'lea'],
  ])
    expect((await lea.run(...command)).stderr).toMatch(/cannot work through the host/)
  expect(node.marks).toEqual([])
})

test("an author's own node uploads under the host's stamps, until it has a batch", async () => {
  const own = await FaultyNode.start(node.behind)
  const batches = new Map(own.batches)
  own.batches.clear()
  const stamps = []
  node.intercept = ({ path }) =>
    path.startsWith('/envelope/')
      ? jsonAnswer(201, {
          issuer: 'c'.repeat(40),
          index: path.slice(10, 26),
          timestamp: 'd'.repeat(16),
          signature: 'e'.repeat(130),
        })
      : undefined
  own.intercept = ({ headers }) =>
    void (headers['swarm-postage-stamp'] && stamps.push(headers['swarm-postage-stamp']))
  const max = await invited(admin, host, 'max', '--bee', own.url)
  await max.json('post', 'max', 'Stamped', 'STAMPED-MARK')
  await shown('Stamped')
  expect(own.marks).toEqual(['STAMPED-MARK'])
  expect(new Set(stamps.map((stamp) => [stamp.length, stamp.slice(0, 64)].join()))).toEqual(
    new Set([`226,${A}`]),
  )

  own.batches.set(B, batches.get(B))
  expect((await max.json('push')).batchId).toBe(B)
  expect(JSON.parse(max.read('blog.config.json'))).toEqual(
    expect.not.objectContaining({ host: expect.anything() }),
  )
  expect(await page(own.url, max.feedManifest, 'posts/stamped/')).toContain('<title>Stamped')
  await own.close()
})

test('an author believes no chunk that the host has changed', async () => {
  await dana.json('post', 'dana', 'Honest', 'Text')
  const liar = createServer(async (request, response) => {
    const { method, headers, url } = request
    const { status, bytes } = await raw(host, url, {
      method,
      headers,
      body: Buffer.concat(await request.toArray()),
    })
    if (url.endsWith('/read'))
      for (const { data } of splitFrames(bytes).frames) data.fill(7, Math.max(0, data.length - 4))
    response.writeHead(status).end(bytes)
  })
  await once(liar.listen(0, '127.0.0.1'), 'listening')
  const copy = new Folder()
  copy.write(
    'blog.config.json',
    JSON.stringify({ address: admin.home, host: `http://127.0.0.1:${liar.address().port}` }),
  )
  copy.write('.blog/keys/dana.key', dana.read('.blog/keys/dana.key'))
  expect((await copy.exits(1, 'pull')).error).toMatch(/fails its (?:hash|signature)/)
  expect(copy.has('content/dana')).toBe(false)
  liar.close().closeAllConnections()
})

test('SIGTERM lets an upload finish', async () => {
  let stopped
  node.intercept = async ({ body }) => {
    if (!body.includes('LAST')) return
    stopped = host.stop()
    await soon(() => expect(raw(host, '/')).rejects.toThrow())
  }
  expect((await ask(keyOf(dana), 'write', content(Buffer.from('LAST')))).status).toBe(200)
  expect((await stopped).code).toBe(0)
  node.intercept = () => {}
  await restart()
})

test("health turns red for a batch near its end, and an author hears nothing of the node's address", async () => {
  const health = async () => {
    const { status, text } = await raw(host, '/.waggle/health')
    return { status, ...JSON.parse(text) }
  }
  expect(await health()).toMatchObject({ status: 200, ok: true, node: 'ready', batch: { days: 100 } })
  node.batches.get(A).batchTTL = 3 * 86_400
  await soon(async () =>
    expect(await health()).toMatchObject({ status: 503, problems: ['The batch expires in 3 days.'] }),
  )
  node.intercept = ({ method }) => (method === 'POST' ? beeError(400, 'no') : undefined)
  const { error } = await dana.exits(1, 'post', 'dana', 'Later', 'Text')
  expect([/cannot do that right now/.test(error), error.includes(node.url)]).toEqual([true, false])
  node.intercept = () => {}
})

test('the daily check repairs what the network has lost', async () => {
  const own = await FaultyNode.start()
  const blog = await Folder.blog(['alice'], own.env)
  await blog.json('post', 'alice', 'One', 'LOST-MARK')
  await own.lose(({ body }) => String(body).endsWith('LOST-MARK\n'))
  const [stop, reports] = [new AbortController(), []]
  const report = (upkeep) => {
    blog.clock.ahead += 3_600_000
    if (upkeep.checked) reports.push(upkeep) && stop.abort()
  }
  await withBlog({ dir: blog.dir, env: blog.env, clock: blog.clock }, (opened) =>
    keepUp(opened, 1000, stop.signal, report),
  )
  expect(reports).toMatchObject([{ checkProblems: 0 }])
  expect(await page(own.url, blog.feeds.alice, 'posts/one/index.md')).toContain('LOST-MARK')
  await own.close()
})

test('a proxy that answers for a host that is down is not taken for a wrong link', async () => {
  const proxy = await FaultyNode.start()
  proxy.intercept = () => ({ status: 502, body: 'Bad Gateway' })
  const { link } = await (await Folder.blog()).json('author', 'invite', 'dana', '--url', proxy.url)
  const { error } = await new Folder().exits(1, 'join', link).finally(() => proxy.close())
  expect(error).toMatch(/Cannot reach .* status 502.*Try again later/)
})
