import { randomBytes } from 'node:crypto'
import { messageOf } from '../base/errors.js'
import { listen } from '../http/app.js'
import { Desk, type DeskOptions } from './desk/desk.js'
import { followInbox, publishDue } from './desk/due-posts.js'
import { Previews } from './desk/previews.js'
import { studioRoutes } from './routes.js'

const DEFAULT_PORT = 1736
const SCHEDULE_MS = 20_000

/** Serves the studio for a folder, which need not be a blog yet, until the result is closed. */
export async function studio(options: DeskOptions, port?: number) {
  const desk = new Desk(options)
  // A config that cannot be read stops it here, as it would any command.
  void desk.blog
  const previews = new Previews(desk)
  const token = randomBytes(24).toString('hex')
  const running = new Set<Promise<unknown>>()
  const app = studioRoutes(desk, previews, token, await previews.start(), running, (message) =>
    options.reporter?.warn?.(message),
  )
  // The same port each time lets a page recover what it could not save. Another studio may have it.
  const server = await listen(app, { port: port ?? DEFAULT_PORT })
    .catch((error) => (port === undefined ? listen(app, { port: 0 }) : Promise.reject(error)))
    .catch((error) => previews.close().then(() => Promise.reject(error)))
  let lastFault = ''
  function lookForDue() {
    if (running.size > 0) return
    // Without the host, the studio shows what it last heard.
    const heard = followInbox(desk, options.reporter).catch(() => {})
    const due = heard
      .then(() => publishDue(desk, options.reporter))
      .catch((error) => {
        if (messageOf(error) !== lastFault)
          options.reporter?.warn?.(`A scheduled post is not on the blog yet. ${messageOf(error)}`)
        lastFault = messageOf(error)
      })
    running.add(due)
    void due.finally(() => running.delete(due))
  }
  const timer = setInterval(lookForDue, SCHEDULE_MS)
  lookForDue()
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
