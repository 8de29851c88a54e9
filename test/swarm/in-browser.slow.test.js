import { build } from 'rolldown'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import * as bytes from '../../dist/base/bytes.node.js'
import * as crypto from '../../dist/base/crypto.node.js'
import * as secrets from '../../dist/base/secrets.node.js'
import * as turns from '../../dist/base/turns.node.js'
import { FRAME, splitFrames } from '../../dist/formats/host.js'
import * as files from '../../dist/swarm/chunks/file-writer.js'
import * as signers from '../../dist/swarm/chunks/signer.js'
import * as lock from '../../dist/swarm/store/lock.node.js'
import { openScratch } from '../../dist/swarm/store/open-store.node.js'
import { launch, NO_BROWSER } from '../support/browser.js'
import { Folder, tempDir } from '../support/folder.js'
import { invited, raw, serving } from '../support/host.js'
import { startNode } from '../support/node.js'
import { CASES } from '../support/seam-cases.js'

const POLICY = { 'content-security-policy': "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" }

async function inNode(name) {
  const store = openScratch(tempDir())
  onTestFinished(() => store.close())
  return CASES[name][0]({ ...bytes, ...crypto, ...secrets, ...turns, ...lock, ...files, ...signers, store })
}

test.each(Object.keys(CASES).filter((name) => CASES[name][1]))('in Node: %s', async (name) => {
  expect(await inNode(name)).toEqual(CASES[name][1])
})

describe.skipIf(NO_BROWSER)("in a browser's worker", () => {
  let [browser, node, admin, host, site, bundle, tab] = []
  /** Hears of each request to the host. It may answer in the host's place, by returning true. */
  let watch

  beforeAll(async () => {
    ;[browser, node] = await Promise.all([launch(), startNode()])
    admin = await Folder.blog([], { BEE_URL: node.url })
    host = await admin.serve('host')
    const input = { worker: 'test/support/seam-worker.js' }
    bundle = (await build({ input, platform: 'browser', logLevel: 'silent', write: false })).output
    site = await serving(async (request, response) => {
      const [{ url, method, headers }, body] = [request, Buffer.concat(await request.toArray())]
      const script = bundle.find(({ fileName }) => url === `/${fileName}`)
      if (!url.startsWith('/.waggle/'))
        return response
          .writeHead(200, { ...POLICY, 'content-type': script ? 'text/javascript' : 'text/html' })
          .end(script?.code)
      const pass = () => raw(host, url, { method, headers, body })
      const isSigned = url.endsWith('/write') && splitFrames(body).frames[0].kind === FRAME.signed
      if (await watch?.({ url, isSigned, pass, response })) return
      const answer = await pass()
      response.writeHead(answer.status, answer.headers).end(answer.bytes)
    })
    tab = await tabIn(await browser.newContext())
  })
  afterAll(async () => {
    await browser.close()
    site.close()
    await host.stop()
    await node.close()
  })

  async function tabIn(context) {
    const page = await context.newPage()
    await page.goto(site.url)
    const worker = await page.evaluateHandle(() => new Worker('/worker.js', { type: 'module' }))
    const ask = (worker, call) =>
      new Promise((resolve) => {
        const { port1, port2 } = new MessageChannel()
        port1.onmessage = ({ data }) => resolve(data)
        worker.postMessage(call, [port2])
      })
    async function call(...message) {
      const { result, error } = await worker.evaluate(ask, message)
      if (error) throw Object.assign(new Error(), error)
      return result
    }
    return { page, call }
  }

  /** A device that has the key of a new author. Each call of `open` gives another tab. */
  async function deviceOf(handle, config) {
    const [author, context] = [await invited(admin, host, handle), await browser.newContext()]
    onTestFinished(() => {
      watch = undefined
      return context.close()
    })
    const key = `.blog/keys/${handle}.key`
    const given = {
      'blog.config.json': JSON.stringify({ address: admin.home, host: `${site.url}/`, ...config }),
      [key]: author.read(key),
    }
    async function open() {
      const tab = await tabIn(context)
      await tab.call('open', given)
      return tab
    }
    const published = async (path) => (await fetch(`${node.url}/bzz/${author.feedManifest}/${path}`)).text()
    return { context, open, published }
  }

  test.each(Object.keys(CASES))('%s', async (name) => {
    expect(await tab.call('answer', name)).toEqual(await inNode(name))
  })

  test('nothing of Bee or of LMDB is in the bundle', () => {
    const modules = bundle.flatMap(({ moduleIds }) => moduleIds)
    expect(modules.join()).toContain('hosted-node')
    expect(modules.filter((path) => /bee-(?:js|client|node)|lmdb|\/ws\/|\.node\./.test(path))).toEqual([])
  })

  test('a tab that is closed while its update is on the way remembers that update', async () => {
    const { open, published } = await deviceOf('ada')
    const first = await open()
    const held = new Promise((resolve) => {
      watch = ({ isSigned, pass }) => isSigned && !resolve(pass)
    })
    const cutShort = first.call('publish', 'ada', 'one.txt', 'One')
    const pass = await Promise.race([held, cutShort])
    await first.page.close()
    watch = undefined

    const second = await open()
    expect(await second.call('head', 'ada')).toMatchObject({ index: 1 })
    expect((await pass()).status).toBe(200)
    expect(await second.call('publish', 'ada', 'two.txt', 'Two')).toMatchObject({ feedIndex: 2 })
    expect([await published('one.txt'), await published('two.txt')]).toEqual(['One', 'Two'])
  })

  test('a tab that cannot save sends no update', async () => {
    const { open } = await deviceOf('ben')
    const [replaced, current] = [await open(), await open()]
    let updates = 0
    watch = ({ isSigned }) => {
      if (isSigned) updates++
    }
    await expect(replaced.call('publish', 'ben', 'one.txt', 'One')).rejects.toThrow('another tab')
    expect(updates).toBe(0)
    expect(await current.call('publish', 'ben', 'one.txt', 'Other')).toMatchObject({ feedIndex: 1 })
    expect(updates).toBe(1)
  })

  test('a store that has forgotten its content goes on, and sends only what is new', async () => {
    const { open, published } = await deviceOf('cem')
    const { call } = await open()
    const long = crypto.randomHex(200_000)
    expect((await call('publish', 'cem', 'long.txt', long)).uploaded).toBeGreaterThan(98)
    const [before, after] = await call('forget')
    expect(before).toBeGreaterThan(long.length)
    expect(after).toBe(0)
    const { feedIndex, uploaded } = await call('publish', 'cem', 'short.txt', 'Short')
    expect(feedIndex).toBe(2)
    expect(uploaded).toBeLessThan(15)
    expect(await published('long.txt')).toBe(long)
  })

  test('a host that is out of reach, or has moved, is unreachable', async () => {
    const { call } = await (await deviceOf('dev')).open()
    const failure = () => call('publish', 'dev', 'one.txt', 'One').catch((error) => error)
    watch = ({ response }) => response.destroy()
    expect(await failure()).toMatchObject({
      fault: 'unreachable',
      message: expect.stringContaining('Cannot reach'),
    })
    watch = ({ url, response }) => response.writeHead(308, { location: `${host.url}${url}` }).end()
    expect(await failure()).toMatchObject({
      fault: 'unreachable',
      message: expect.stringContaining('has moved'),
    })
  })

  test("what needs a node of one's own says so", async () => {
    const hosted = await (await deviceOf('eve')).open()
    await expect(hosted.call('needOwnNode')).rejects.toThrow('a Bee node and a batch of your own')
    const direct = await (await deviceOf('fay', { bee: node.url })).open()
    await expect(direct.call('needOwnNode')).rejects.toThrow('blog key import')
  })
})
