import { SwarmError } from '../../dist/swarm/chunks/errors.js'

export class MemoryChunks {
  chunks = new Map()
  reads = 0

  put({ address, data }) {
    this.chunks.set(address, data)
  }

  async get(address) {
    this.reads++
    if (!this.chunks.has(address)) throw new SwarmError('lost', `no chunk ${address}`)
    return this.chunks.get(address)
  }
}
