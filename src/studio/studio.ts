import { randomBytes } from 'node:crypto'
import { aggregate } from '../admin/aggregate.js'
import { Schedule } from '../author/schedule.js'
import { messageOf } from '../base/errors.js'
import type { Reporter } from '../folder/blog.js'
import { listen } from '../http/app.js'
import { ADMIN } from '../post/names.js'
import { Desk, type DeskOptions } from './desk/desk.js'
import { Previews } from './desk/previews.js'
import { studioRoutes } from './routes.js'

const DEFAULT_PORT = 1736
const SCHEDULE_MS = 20_000

/** While the studio is open, scheduled posts go out at their time. */
async function publishDue(desk: Desk, reporter?: Partial<Reporter>): Promise<void> {
  if (!(await desk.index.hasDue(desk.blog, desk.handles))) return
  await desk.use(
    async (blog) => {
      await new Schedule(blog).publishDue()
      if (blog.keys.has(ADMIN)) await aggregate(blog)
    },
    { reporter },
  )
}

/** Serves the studio for a folder, which need not be a blog yet, until the result is closed. */
export async function studio(options: DeskOptions, port?: number) {
  const desk = new Desk(options)
  // A config that cannot be read stops it here, as it would any command.
  void desk.blog
  const previews = new Previews(desk)
  const token = randomBytes(24).toString('hex')
  const running = new Set<Promise<unknown>>()
  const app = studioRoutes(desk, previews, token, await previews.start(), running)
  // The same port each time lets a page recover what it could not save. Another studio may have it.
  const server = await listen(app, { port: port ?? DEFAULT_PORT })
    .catch((error) => (port === undefined ? listen(app, { port: 0 }) : Promise.reject(error)))
    .catch((error) => previews.close().then(() => Promise.reject(error)))
  let lastFault = ''
  const timer = setInterval(() => {
    if (running.size > 0) return
    const due = publishDue(desk, options.reporter).catch((error) => {
      if (messageOf(error) !== lastFault)
        options.reporter?.warn?.(`A scheduled post is not published yet. ${messageOf(error)}`)
      lastFault = messageOf(error)
    })
    running.add(due)
    void due.finally(() => running.delete(due))
  }, SCHEDULE_MS)
  return {
    url: `${server.url}/?token=${token}`,
    async close() {
      clearInterval(timer)
      await server.close(2000)
      await Promise.all([previews.close(), ...running])
      await desk.close()
    },
  }
}
