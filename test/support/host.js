import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { authorization, bodyHash } from '../../dist/formats/host.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'
import { Folder, PATIENCE_MS } from './folder.js'

/** An empty folder in which an invited author has joined. */
export async function invited(admin, host, handle, ...flags) {
  const author = new Folder()
  // A real host is not hurried by a clock that skips its pauses.
  author.clock.sleep = sleep
  const { link } = await admin.json('author', 'invite', handle, '--url', host.url)
  return Object.assign(author, await author.json('join', link, ...flags))
}

/** A server on loopback, as `{url, close}`. */
export async function serving(handle, port = 0) {
  const server = createServer(handle)
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => server.close().closeAllConnections(),
  }
}

/** What is left at a blog's old domain. */
export const redirecting = (to, port) =>
  serving(({ url }, response) => response.writeHead(308, { location: new URL(url, to).href }).end(), port)

/** A proxy that passes on all that the client sent, unless `refuse` gives a status for the request and its body. */
export const inFrontOf = (host, refuse = () => {}) =>
  serving(async (incoming, response) => {
    const [{ url, method, headers }, body] = [incoming, Buffer.concat(await incoming.toArray())]
    const pass = () => raw(host, url, { method, headers, body })
    const status = await refuse({ url, body, pass })
    const answer = status ? { status } : await pass()
    response.writeHead(answer.status, answer.headers).end(answer.bytes)
  })

/** Tries again until `check` stops throwing. */
export async function soon(check) {
  for (const start = Date.now(); ; await sleep(50)) {
    try {
      return await check()
    } catch (error) {
      if (Date.now() - start > PATIENCE_MS) throw error
    }
  }
}

/** A request with its path and its answer as they travel, which `fetch` would tidy. */
export async function raw({ url }, path, { body, ...options } = {}) {
  const { hostname, port } = new URL(url)
  const [response] = await once(request({ hostname, port, path, ...options }).end(body), 'response')
  const bytes = Buffer.concat(await response.toArray())
  return { status: response.statusCode, headers: response.headers, bytes, text: String(bytes) }
}

export const keyOf = (author) => Signer.fromHex(author.read(`.blog/keys/${author.handle}.key`))

/** The headers of an author's request. */
export async function signedFor(host, signer, route, body) {
  const { blog, run, time } = JSON.parse((await raw(host, '/.waggle/hello')).text)
  const fields = { run, time, nonce: randomBytes(12).toString('hex'), body: bodyHash(body) }
  return { authorization: authorization(signer, blog, route, fields) }
}

/** An author's request, of bytes or JSON. The answer has `json` if it is that. */
export async function asked(host, signer, route, content = {}, more = {}) {
  const body = Buffer.isBuffer(content) ? content : Buffer.from(JSON.stringify(content))
  const headers = { ...(await signedFor(host, signer, route, body)), ...more }
  const answer = await raw(host, `/.waggle/${route}`, { method: 'POST', body, headers })
  return { ...answer, json: /json/.test(answer.headers['content-type']) && JSON.parse(answer.text) }
}
