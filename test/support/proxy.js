import { once } from 'node:events'
import { createServer, request as send } from 'node:http'
import { startNode } from './node.js'

export const [A, B] = ['a', 'b'].map((digit) => digit.repeat(64))

export const jsonAnswer = (status, body) => ({
  status,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
})
const bytesOf = async (stream) => Buffer.concat(await stream.toArray())
export const beeError = (code, message) => jsonAnswer(code, { code, message })

/**
 * Stands in front of a node, and adds what a real network has and the local store lacks: several batches that
 * fill up, data that gets lost, and whatever fault `intercept` chooses.
 */
export class FaultyNode {
  batches = new Map(
    [A, B].map((id) => [
      id,
      { depth: 22, batchTTL: 86_400 * 100, usable: true, immutableFlag: true, filled: 0 },
    ]),
  )
  /** What the node behind has accepted, in order. */
  uploads = []
  requests = []
  /** Given a request and a function that forwards it. Returns an answer, 'drop', 'hang', or nothing to let it pass. */
  intercept = () => {}
  onUpload = () => {}

  /** Given `shared`, it is another way into the network that an earlier one made. */
  static async start(shared) {
    const proxy = new this()
    proxy.behind = shared ? { ...shared, close() {} } : await startNode()
    proxy.server = createServer((request, response) =>
      proxy.handle(request, response).catch(() => response.destroy()),
    )
    await once(proxy.server.listen(0, '127.0.0.1'), 'listening')
    proxy.url = `http://127.0.0.1:${proxy.server.address().port}`
    proxy.env = { BEE_URL: proxy.url }
    return proxy
  }

  async handle(incoming, response) {
    const request = {
      method: incoming.method,
      path: incoming.url,
      headers: incoming.headers,
      body: await bytesOf(incoming),
    }
    this.requests.push(request)
    const answer =
      (await this.intercept(request, () => this.forward(request))) ?? (await this.forward(request))
    if (answer === 'drop') response.destroy()
    else if (answer !== 'hang') response.writeHead(answer.status, answer.headers).end(answer.body)
  }

  /** How many chunks the batch has stamped, in each bucket that has any. */
  stamped(id) {
    const counts = new Map()
    for (const address of new Set(
      this.uploads.filter(({ batch }) => batch === id).map(({ address }) => address),
    )) {
      const bucket = Number.parseInt(address.slice(0, 4), 16)
      counts.set(bucket, (counts.get(bucket) ?? 0) + 1)
    }
    return counts
  }

  stamps(path) {
    const [, id] = /^\/stamps\/(\w+)\/buckets/.exec(path) ?? []
    if (id) {
      const [{ depth, filled }, stamped] = [this.batches.get(id), this.stamped(id)]
      const buckets = Array.from({ length: 65_536 }, (_, bucketID) => ({
        bucketID,
        collisions: filled + (stamped.get(bucketID) ?? 0),
      }))
      return jsonAnswer(200, { depth, bucketDepth: 16, bucketUpperBound: 2 ** (depth - 16), buckets })
    }
    const stamps = [...this.batches].map(([batchID, batch]) => {
      const utilization = batch.filled + Math.max(0, ...this.stamped(batchID).values())
      return { batchID, utilization, label: '', amount: '1', bucketDepth: 16, blockNumber: 1, ...batch }
    })
    return jsonAnswer(200, { stamps })
  }

  async forward(request) {
    if (request.path.startsWith('/stamps')) return this.stamps(request.path)
    const batch = request.headers['swarm-postage-batch-id']
    if (batch && !this.batches.has(batch)) return beeError(404, 'batch with id not found')
    const answer = await this.relay(request)
    if (batch && answer.status === 201) {
      const upload = {
        ...request,
        batch,
        address: JSON.parse(answer.body).reference,
        signed: request.path.startsWith('/soc'),
      }
      this.uploads.push(upload)
      await this.onUpload(upload)
    }
    return answer
  }

  async relay({ method, path, headers: { host, connection, ...headers }, body }) {
    const options = { method, headers: { ...headers, 'swarm-postage-batch-id': this.behind.batch } }
    const [response] = await once(send(this.behind.url + path, options).end(body), 'response')
    return { status: response.statusCode, headers: response.headers, body: await bytesOf(response) }
  }

  /** Takes on what a closed node was sent, in place of its own. */
  async becomeCopyOf(other) {
    await this.behind.close()
    this.behind = await startNode(other.behind)
    this.uploads = [...other.uploads]
    this.requests = [...other.requests]
  }

  /** The network forgets these uploads. */
  async lose(isLost) {
    await this.behind.close()
    this.behind = await startNode()
    this.uploads = this.uploads.filter((upload) => !isLost(upload))
    for (let i = 0; i < this.uploads.length; i += 32)
      await Promise.all(this.uploads.slice(i, i + 32).map((upload) => this.relay(upload)))
  }

  /** The markers, such as SECRET-MARK, in all that has been sent to the node, accepted or not. */
  get marks() {
    return [
      ...new Set(this.requests.flatMap(({ body }) => String(body).match(/[A-Z\d]+-MARK/g) ?? [])),
    ].sort()
  }

  /** Runs `work` while the node cuts off every upload after the first `allowed`, which is what Ctrl-C leaves too. */
  async interrupting(work, allowed = 0) {
    const { intercept } = this
    let left = allowed
    this.intercept = (request, forward) => {
      if (request.method !== 'POST' || left-- > 0) return intercept(request, forward)
      this.requests.splice(this.requests.indexOf(request), 1)
      return beeError(400, 'cut off')
    }
    return work().finally(() => {
      this.intercept = intercept
    })
  }

  /** What `work` sends. */
  async during(work) {
    const [requests, uploads] = [this.requests.length, this.uploads.length]
    const result = await work()
    return { result, requests: this.requests.slice(requests), uploads: this.uploads.slice(uploads) }
  }

  async close() {
    this.server.close().closeAllConnections()
    await this.behind.close()
  }
}
