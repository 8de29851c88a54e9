// Large files.
import { createHash, randomBytes } from 'node:crypto'
import { appendFileSync, readFileSync } from 'node:fs'
import { MerkleTree } from '@ethersphere/bee-js'
import { nowhere } from '../dist/swarm/chunks/chunk.js'
import { writeFile } from '../dist/swarm/chunks/file-writer.js'
import { Folder } from '../test/support/folder.js'
import { blog } from './measure.js'

/** Megabytes a second. */
export async function hashing() {
  const bytes = randomBytes(64e6)
  const speed = async (hash) => {
    const start = performance.now()
    return { address: await hash(), rate: bytes.length / 1000 / (performance.now() - start) }
  }
  const ours = await speed(() => writeFile(nowhere, bytes))
  const theirs = await speed(async () => Buffer.from((await MerkleTree.root(bytes)).hash()).toString('hex'))
  if (ours.address !== theirs.address) throw new Error('The two hashes differ')
  return { ours: ours.rate, theirs: theirs.rate }
}

export async function gigabyte() {
  const folder = await Folder.blog(['alice'])
  const [written, served] = [createHash('sha1'), createHash('sha1')]
  for (let i = 0; i < 64; i++) {
    const bytes = randomBytes(1 << 24)
    written.update(bytes)
    appendFileSync(folder.path('content/alice/film.mp4'), bytes)
  }
  const publish = await blog(folder, 'post', 'alice', 'Film', '![](film.mp4)')
  const server = await folder.serve()
  for await (const bytes of (await fetch(`${server.url}/bzz/${folder.feeds.alice}/posts/film/film.mp4`)).body)
    served.update(bytes)
  const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'))[1]
  await server.stop()
  folder.remove('')
  if (written.digest('hex') !== served.digest('hex')) throw new Error('The file came back changed')
  return { publish, serveMegabytes: (Number(peak) * 1024) / 1e6 }
}
