import { randomUUID } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { expect } from 'vitest'
import { watchedPage } from './browser.js'
import { ROOT } from './folder.js'
import { soon } from './host.js'

const version = () => readdirSync(`${ROOT}/dist/studio/hosted`).find((name) => !name.includes('.'))

function startWorker(url) {
  const [worker, waiting] = [new Worker(url), new Map()]
  worker.onmessage = ({ data: { id, said } }) => {
    if (said && ('result' in said || 'error' in said)) waiting.get(id)(said)
  }
  const failed = new Promise((resolve) => {
    worker.onerror = ({ message = 'It did not load' }) => resolve({ error: `The worker failed: ${message}` })
  })
  window.ask = async ([name, given]) => {
    const id = crypto.randomUUID()
    if (given.file) given.file = await (await fetch(`data:;base64,${given.file}`)).blob()
    worker.postMessage({ id, name, given })
    const said = await Promise.race([failed, new Promise((resolve) => waiting.set(id, resolve))])
    const blob = said.result instanceof Blob ? said.result : said.result?.zip
    return blob ? { bytes: new Uint8Array(await blob.arrayBuffer()) } : said
  }
}

/** A browser profile that speaks to the worker of a host's studio itself, as the studio's page would. */
export class Device {
  static async at(browser, host) {
    const device = Object.assign(new Device(), { host }, await watchedPage(browser))
    device.context = device.page.context()
    await device.context.route('**/studio/blank', (route) =>
      route.fulfill({ contentType: 'text/html', body: '' }),
    )
    await device.visit()
    return device
  }

  /** Closes the tab, whatever it is doing, and opens another. */
  async visit() {
    await this.page.close()
    this.page = await this.context.newPage()
    this.page.on('console', (message) => message.type() === 'error' && this.errors.push(message.text()))
    await this.page.goto(`${this.host.url}/.waggle/studio/blank`)
    await this.page.evaluate(startWorker, `${version()}/worker.js`)
    return this.enter('begin', { host: `${this.host.url}/` })
  }

  async enter(name, given) {
    const standing = await this.call(name, given)
    this.handle = standing.handle
    return standing
  }

  async call(name, given = {}) {
    const said = await this.page.evaluate((asked) => window.ask(asked), [name, given])
    if (said.error) throw new Error(said.error)
    return said.bytes ? Buffer.from(said.bytes) : said.result
  }

  about(name, path, more) {
    return this.call(name, { handle: this.handle, path, ...more })
  }

  /** Returns its path. */
  async draft(title, body, changes) {
    const path = `untitled-${randomUUID().slice(0, 8)}.md`
    await this.write(path, body, { title, ...changes })
    return path
  }

  async write(path, body, changes = {}) {
    const { hash, document } = await this.about('open', path)
    return this.about('save', path, { base: hash, head: document.head, changes, body })
  }

  async read(path) {
    return (await this.about('open', path)).document.body.trim()
  }

  /** Returns the link to it. */
  upload(path, name, bytes, kind = 'picture') {
    return this.about('upload', path, { kind, name, file: bytes.toString('base64') })
  }

  /** Returns the path that it has afterwards. */
  async publish(draft) {
    const { base } = await this.about('plan', draft)
    const path = await this.about('name', draft)
    await this.about('publish', path, { base })
    return path
  }

  /** Each as `title: state`, in order. */
  async posts() {
    const { posts } = await this.call('list', { limit: 1000 })
    return posts.map(({ title, state }) => `${title}: ${state}`).sort()
  }

  /** Waits until it has all that the host has, and the host has all of its. */
  settle() {
    const calm = { unsafe: [], isSending: false, isFetching: false }
    return soon(async () => expect(await this.call('safety', { now: true })).toEqual(calm))
  }
}
