// Compares Bee's two ways of taking single chunks. Usage: BEE_URL=... BATCH_ID=... node bench/upload.js
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { Bee } from '@ethersphere/bee-js'
import WebSocket from 'ws'
import { forEachLimited } from '../dist/base/concurrency.js'
import { makeChunk } from '../dist/swarm/chunks/chunk.js'
import { median } from './measure.js'

const { BEE_URL, BATCH_ID } = process.env
if (!BEE_URL || !BATCH_ID) throw new Error('Set BEE_URL and BATCH_ID to a test node and one of its batches.')
const bee = new Bee(BEE_URL)
const ROUNDS = 5

const post = (chunks) => forEachLimited(chunks, 32, ({ data }) => bee.uploadChunk(BATCH_ID, data))

// The stream acknowledges a chunk before the network does, so its clock runs until the tag has synced.
async function stream(chunks) {
  const { uid } = await bee.createTag()
  const socket = new WebSocket(`${BEE_URL.replace('http', 'ws')}/chunks/stream`, {
    headers: { 'swarm-postage-batch-id': BATCH_ID, 'swarm-tag': uid },
  })
  await once(socket, 'open')
  let acknowledged = 0
  socket.on('message', () => ++acknowledged === chunks.length && socket.close())
  for (const { data } of chunks) socket.send(data)
  await once(socket, 'close')
  for (let tries = 0; tries < 2400; tries++) {
    const tag = await bee.retrieveTag(uid)
    if (tag.synced + tag.seen >= chunks.length) return
    await sleep(50)
  }
  throw new Error('The tag did not sync in two minutes.')
}

console.log(`Seconds until the network has confirmed, median of ${ROUNDS}`)
console.log('chunks  /chunks  /chunks/stream  ratio')
for (const count of [50, 200, 2000]) {
  const seconds = { post: [], stream: [] }
  for (let round = 0; round < ROUNDS; round++) {
    for (const send of round % 2 ? [post, stream] : [stream, post]) {
      const chunks = Array.from({ length: count }, () => makeChunk(randomBytes(4096)))
      // Lets the nodes finish copying the last round among themselves.
      await sleep(1000 + count * 2)
      const start = performance.now()
      await send(chunks)
      seconds[send.name].push((performance.now() - start) / 1000)
    }
  }
  const [posted, streamed] = [median(seconds.post), median(seconds.stream)]
  console.log([count, posted.toFixed(2), streamed.toFixed(2), (streamed / posted).toFixed(2)].join('\t'))
}
