import { type Command, InvalidArgumentError } from 'commander'
import type { Blog, BlogOptions, IfNoBlog } from '../folder/blog.js'
import { print, printJson, reporter, say } from './output.js'

/** For a command that is likely to render: call it first. */
export const expectRendering = async (): Promise<void> =>
  (await import('../folder/render-thread.js')).startSpareWorker()

export function blogOptions(command: Command): BlogOptions {
  const { dir, bee, batch } = command.optsWithGlobals()
  return { dir, bee, batch, reporter }
}

/** Prints a result as JSON or as text. One that names problems is done only in part. */
export function show<T extends object>(command: Command, result: T, text: (result: T) => string): void {
  if (command.optsWithGlobals().json) printJson(result)
  else print(text(result))
  const problems = 'problems' in result && Array.isArray(result.problems) ? result.problems : []
  for (const problem of problems) say(`problem: ${problem}`)
  if (problems.length > 0) process.exitCode = 3
}

/** Opens the blog, calls a use case and shows its result. Nothing heavy is loaded until a command runs. */
export async function run<T extends object>(
  command: Command,
  useCase: (blog: Blog) => Promise<T>,
  text: (result: T) => string,
  ifNoBlog?: IfNoBlog,
): Promise<void> {
  const { withBlog } = await import('../folder/blog.js')
  show(command, await withBlog(blogOptions(command), useCase, ifNoBlog), text)
}

/** For a server: shows its URL, then keeps it up until the process is told to stop. */
export async function runServer<T extends { url: string; close(): Promise<void> }>(
  command: Command,
  start: (blog: Blog) => Promise<T>,
  ifNoBlog?: IfNoBlog,
): Promise<void> {
  const { withBlog } = await import('../folder/blog.js')
  const work = async (blog: Blog) => {
    const stopped = untilStopped()
    const server = await start(blog)
    show(command, server, ({ url }) => url)
    await stopped
    await server.close()
  }
  await withBlog(blogOptions(command), work, ifNoBlog)
}

export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve())
  })
}

export const wholeNumber =
  (limit = Number.MAX_SAFE_INTEGER) =>
  (value: string): number => {
    if (/^\d+$/.test(value) && Number(value) <= limit) return Number(value)
    throw new InvalidArgumentError(
      `Give a whole number${limit < Number.MAX_SAFE_INTEGER ? ` up to ${limit}` : ''}.`,
    )
  }
