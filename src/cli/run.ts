import { basename, join } from 'node:path'
import type { Command } from 'commander'
import type { Blog, BlogOptions, Surroundings } from '../folder/blog.js'
import type { IfNoBlog } from '../folder/find-blog.js'
import { FEW } from '../problems/groups.js'
import { type Problem, type Remark, say, worded } from '../problems/problem.js'
import { grouped } from './report.js'
import type { Terminal } from './terminal.js'
import { printable } from './terminal.js'

/** For a command that is likely to render: call it first. */
export const expectRendering = async (): Promise<void> =>
  (await import('#folder/render/render-thread')).startSpareWorker()

export const terminalOf = (command: Command): Terminal => command.optsWithGlobals().terminal

export function blogOptions(command: Command): BlogOptions & Surroundings {
  const { dir, bee, batch } = command.optsWithGlobals()
  const { reporter, streams } = terminalOf(command)
  return { dir, bee, batch, reporter, env: streams.env, clock: streams.clock }
}

/** Prints a result as JSON or as text. One that names problems is done only in part. */
export function show<T extends object>(command: Command, result: T, text: (result: T) => string): void {
  const terminal = terminalOf(command)
  if (command.optsWithGlobals().json) terminal.printJson(worded(result))
  else terminal.print(text(result))
  const problems = 'problems' in result && Array.isArray(result.problems) ? result.problems : []
  for (const problem of grouped(problems)) terminal.say(`problem: ${problem}`)
  if (problems.length > 0) terminal.exitCode = 3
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

/** The same for a command that may warn of much. Its warnings are grouped, and listed whole in the JSON and in a file. */
export async function runWithReport<T extends { problems: Remark[] }>(
  command: Command,
  useCase: (blog: Blog) => Promise<T>,
  text: (result: T) => string,
  ifNoBlog?: IfNoBlog,
): Promise<void> {
  const [{ withBlog }, { privateDir, replaceFile }] = await Promise.all([
    import('../folder/blog.js'),
    import('../folder/files.js'),
  ])
  const { reporter } = terminalOf(command)
  const warnings: Remark[] = []
  let file: string | undefined
  const work = async (blog: Blog) => {
    const result = await useCase(blog)
    const all = [...result.problems, ...warnings]
    if (all.length > FEW) {
      file = `.blog/reports/${command.name()}.txt`
      replaceFile(
        join(privateDir(blog.dir, 'reports'), basename(file)),
        `${printable(all.map(say).join('\n'))}\n`,
      )
    }
    return { ...result, warnings: warnings.map(say) }
  }
  const options = {
    ...blogOptions(command),
    reporter: {
      ...reporter,
      warn: (message: string, problem?: Problem) => void warnings.push(problem ?? message),
    },
  }
  const result = await withBlog(options, work, ifNoBlog).finally(() => {
    for (const line of grouped(warnings)) reporter.warn(line)
  })
  show(command, result, text)
  if (file) reporter.info(`All ${result.problems.length + warnings.length} are in ${file}.`)
}

interface Server {
  url: string
  close(): Promise<void>
}

/** Shows a server's URL, then keeps it up until the process is told to stop. */
export async function keepServing(command: Command, start: () => Promise<Server>): Promise<void> {
  const stopped = untilStopped()
  const server = await start()
  show(command, server, ({ url }) => url)
  await stopped
  await server.close()
}

/** The same with the blog open meanwhile. */
export async function runServer(
  command: Command,
  start: (blog: Blog) => Promise<Server>,
  ifNoBlog?: IfNoBlog,
): Promise<void> {
  const { withBlog } = await import('../folder/blog.js')
  await withBlog(blogOptions(command), (blog) => keepServing(command, () => start(blog)), ifNoBlog)
}

export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve())
  })
}
