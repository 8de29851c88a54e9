// `npm start`: publishes the sample blog in content/ to the local store, serves it, and opens its studio.

import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { createServer } from 'node:net'
import { PassThrough } from 'node:stream'
import { systemClock } from '../dist/base/clock.js'
import { runBlog } from '../dist/cli/program.js'

const CLI = 'dist/bin/blog.js'
const blog = (...args) =>
  execFileSync(process.execPath, [CLI, '--json', ...args], { stdio: ['ignore', 'pipe', 'inherit'] })

const isFree = (port) =>
  new Promise((resolve) => {
    const probe = createServer().on('error', () => resolve(false))
    probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(true)))
  })

try {
  const { home } = JSON.parse(blog('init'))
  const { authors, removed } = JSON.parse(blog('author', 'list'))
  const known = ['pages', ...[...authors, ...removed].map(({ handle }) => handle)]
  for (const entry of readdirSync('content', { withFileTypes: true })) {
    if (entry.isDirectory() && !known.includes(entry.name)) blog('author', 'add', entry.name)
  }
  blog('publish')
  blog('aggregate')
  console.error(`The sample blog's address is ${home}. Read it at:`)
} catch (error) {
  // The command has said what went wrong.
  process.exit(error.status ?? 1)
}

/** Starts a command that serves, and resolves once it has printed its link. */
function serve(...args) {
  const { stdin, stderr, env } = process
  const stdout = new PassThrough()
  stdout.pipe(process.stdout)
  runBlog(args, { stdin, stdout, stderr, env, clock: systemClock }).then((code) => code && process.exit(code))
  return once(stdout, 'data')
}

await serve('serve', '--port', process.env.PORT ?? ((await isFree(1733)) ? '1733' : '0'))
console.error('Write in it at:')
await serve('studio')
