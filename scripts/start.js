// `npm start`: publishes the sample blog in content/ to the local store, and serves it.
import { execFileSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { createServer } from 'node:net'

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

const port = process.env.PORT ?? ((await isFree(1733)) ? '1733' : '0')
process.argv.splice(2, 0, 'serve', '--port', port)
await import(`../${CLI}`)
