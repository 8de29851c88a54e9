import { parentPort, workerData } from 'node:worker_threads'
import { withBlog } from '../folder/blog.js'
import { keepUp } from './keep-up.js'
import type { KeeperMessage, KeeperSettings } from './keeper.js'

const { options, intervalMs }: KeeperSettings = workerData
const say = (message: KeeperMessage) => parentPort?.postMessage(message)
const reporter = {
  info: (message: string) => say({ log: 'info', message }),
  warn: (message: string) => say({ log: 'warn', message }),
}
const stop = new AbortController()
parentPort?.once('message', () => stop.abort())
void withBlog({ ...options, reporter }, (blog) =>
  keepUp(blog, intervalMs, stop.signal, (upkeep) => say({ upkeep })),
)
