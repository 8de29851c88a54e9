import { randomBytes } from 'node:crypto'
import { PrivateKey } from '@ethersphere/bee-js'
import { WebSocketServer } from 'ws'
import { A, B, beeError, FaultyNode, jsonAnswer } from './proxy.js'

const randomHex = (bytes) => randomBytes(bytes).toString('hex')

/**
 * Full nodes on one store that answer for ACT, GSOC and PSS as Bee 2.8.1 does in test/contract/features.test.js.
 * Nothing is really encrypted: what Bee would encrypt is kept apart from the public chunks.
 */
export async function standIns(count) {
  const [histories, encrypted, listeners, nodes] = [new Map(), new Map(), new Set(), []]
  const deliver = (path, body, accepts = () => true) => {
    for (const listener of listeners)
      if (listener.path === path && accepts(listener.node)) listener.socket.send(body)
  }
  function grant(publisher, readers, accessKey = randomHex(8)) {
    const historyref = randomHex(32)
    histories.set(historyref, { publisher, readers, accessKey })
    return { ref: randomHex(64), historyref }
  }

  async function answer(node, { method, path, headers, body }, forward) {
    const history = histories.get(headers['swarm-act-history-address'])
    if (path === '/node')
      return jsonAnswer(200, { beeMode: 'full', chequebookEnabled: true, swapEnabled: true })
    if (path === '/peers')
      return jsonAnswer(200, {
        peers: [...nodes.filter((other) => other !== node), { overlay: A }].map(({ overlay }) => ({
          address: overlay,
          fullNode: true,
        })),
      })
    if (path === '/addresses') {
      return jsonAnswer(200, {
        overlay: node.overlay,
        underlay: [],
        ethereum: randomHex(20),
        publicKey: node.key,
        pssPublicKey: node.key,
      })
    }
    if (path === '/grantee') return jsonAnswer(201, grant(node.key, JSON.parse(body).grantees))
    if (path.startsWith('/grantee/')) {
      const { add, revoke } = JSON.parse(body)
      const readers = [...history.readers, ...add].filter((key) => !revoke.includes(key))
      return jsonAnswer(200, grant(node.key, readers, revoke.length > 0 ? undefined : history.accessKey))
    }
    if (path === '/bytes' && history && headers['swarm-encrypt'] === 'true') {
      const reference = randomHex(64)
      encrypted.set(reference, { body, accessKey: history.accessKey })
      return jsonAnswer(201, { reference })
    }
    if (method === 'GET' && headers['swarm-act-history-address']) {
      const found = encrypted.get(path.split('/')[2])
      const allowed =
        history?.publisher === headers['swarm-act-publisher'] && history.readers.includes(node.key)
      return allowed && found?.accessKey === history.accessKey
        ? { status: 200, body: found.body }
        : beeError(404, 'act or history entry not found')
    }
    const [, topic, target, recipient] = /^\/pss\/send\/(\w+)\/(\w+)\?recipient=(\w+)/.exec(path) ?? []
    if (topic) {
      deliver(
        `/pss/subscribe/${topic}`,
        body,
        ({ overlay, key }) => overlay.startsWith(target) && key === recipient,
      )
      return jsonAnswer(201, { message: 'Created', code: 201 })
    }
    if (!path.startsWith('/soc/') || method !== 'POST') return undefined
    const stored = await forward()
    const { reference = '' } = JSON.parse(stored.body)
    deliver(`/gsoc/subscribe/${reference}`, body.subarray(8), ({ overlay }) =>
      overlay.startsWith(reference.slice(0, 3)),
    )
    return stored
  }

  for (let i = 0; i < count; i++) {
    const node = await FaultyNode.start(nodes[0]?.behind)
    Object.assign(node, {
      batch: A,
      overlay: randomHex(32),
      key: new PrivateKey(randomHex(32)).publicKey().toCompressedHex(),
    })
    Object.assign(node.batches.get(B), { label: 'waggle-pings', immutableFlag: false })
    node.intercept = (request, forward) => answer(node, request, forward)
    node.sockets = new WebSocketServer({ server: node.server }).on('connection', (socket, { url }) => {
      const listener = { node, socket, path: url }
      listeners.add(listener)
      socket.on('close', () => listeners.delete(listener))
    })
    nodes.push(node)
  }
  return { nodes, histories, encrypted, stop: () => Promise.all(nodes.map((node) => node.close())) }
}
