import { spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { createInterface } from 'node:readline'
import { Readable, Writable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { runBlog } from '../../dist/cli/program.js'
import { vouchForIndex } from '../../dist/swarm/store/index-check.js'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

/** How long a test waits for what has to come. A limit for a hang, not for speed. */
export const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 180_000)

/** The environment for a process whose time the test sets, as signal-clock.cjs says. */
export const SIGNAL_CLOCK = {
  NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, 'test/support/signal-clock.cjs'))}`,
}

/** A command prints these lines only when it takes long, so no test may see them. */
const PROGRESS = /^[^\n:]+: \d+ of \d+ [a-z]+(?:, about [^\n]+ left)?\n/gm

export const tempDir = () => mkdtempSync(join(tmpdir(), 'blog-'))

/** The caller's environment, less whatever would point a test at somebody's own node or keys. */
export const cleanEnv = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(VISUAL$|EDITOR$|BEE_|BATCH_|BLOG_|npm_|NODE_ENV$)/.test(name),
    ),
  )

/** The real time until it is moved on. A pause before a retry takes no time, and no limit runs out by itself. */
export class TestClock {
  ahead = 0
  now = () => Date.now() + this.ahead
  sleep = () => setImmediate()
  timers = new Set()
  after = (ms, then) => {
    const timer = { ms, then }
    this.timers.add(timer)
    return () => this.timers.delete(timer)
  }

  /** Has every limit of up to `ms` run out, and those that follow from them. */
  expire(ms) {
    for (const timer of this.timers) if (timer.ms <= ms && this.timers.delete(timer)) timer.then()
  }
}

/** A blog folder. Its commands run inside the test's process, which is many times quicker than starting one for each. */
export class Folder {
  bin = join(ROOT, 'dist/bin/blog.js')

  constructor(env = {}) {
    this.dir = tempDir()
    this.env = env
    this.clock = new TestClock()
  }

  /** A new blog with these authors. */
  static async blog(authors = [], env = {}) {
    const folder = new this(env)
    Object.assign(folder, await folder.json('init', '--title', 'Test blog'))
    folder.feeds = {}
    for (const handle of authors)
      folder.feeds[handle] = (await folder.json('author', 'add', handle)).feedManifest
    return folder
  }

  /** Another folder with the same files, keys and store. */
  copy() {
    const { dir, env, clock, ...known } = this
    const copy = Object.assign(new this.constructor({ ...env }), known)
    cpSync(dir, copy.dir, { recursive: true, preserveTimestamps: true })
    // Or its first command would start a process to check the index.
    vouchForIndex(copy.path('.blog/store'))
    return copy
  }

  /** Starts the built `blog` as a process of its own. */
  start(args, { env, input } = {}) {
    const child = spawn(process.execPath, [this.bin, ...args], {
      cwd: this.dir,
      env: { ...cleanEnv(), ...this.env, ...env },
    })
    child.stdin.on('error', () => {})
    if (input !== null) child.stdin.end(input)
    const output = { stdout: '', stderr: '' }
    for (const name of ['stdout', 'stderr']) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text
      })
    }
    return {
      child,
      output,
      done: once(child, 'close').then(([code, signal]) => ({ code, signal, ...output })),
    }
  }

  /** A last argument that is an object holds `env`, `input`, `spawn` for a process of its own, and `answer` for a terminal. */
  async run(...args) {
    const options = typeof args.at(-1) === 'object' ? args.pop() : {}
    const result = await (options.spawn ? this.start(args, options).done : this.execute(args, options))
    return { ...result, stderr: result.stderr.replace(PROGRESS, '') }
  }

  async execute(args, { env, input = '', answer }) {
    const output = { stdout: '', stderr: '' }
    const streamTo = (name) =>
      new Writable({
        write(bytes, _, done) {
          output[name] += bytes
          if (String(bytes).includes('[y/N]')) streams.stdin.push(answer === '' ? null : `${answer}\n`)
          done()
        },
      })
    const isTTY = answer !== undefined
    const streams = {
      stdin: isTTY
        ? Object.assign(new Readable({ read() {} }), { isTTY })
        : Readable.from([Buffer.from(input)]),
      stdout: streamTo('stdout'),
      stderr: Object.assign(streamTo('stderr'), { isTTY }),
      env: { ...cleanEnv(), ...this.env, ...env },
      clock: this.clock,
    }
    this.clock.beforeCommand?.()
    // For the paths in arguments. The blog itself is named, since another command may start meanwhile.
    process.chdir(this.dir)
    const code = await runBlog(['-C', this.dir, ...args], streams).finally(() => process.chdir(ROOT))
    return { code, ...output }
  }

  /** The JSON result of a command that has to end with this exit code. */
  async exits(code, ...args) {
    const result = await this.run('--json', ...args)
    if (result.code !== code)
      throw new Error(`blog ${args.join(' ')} ended with ${result.code}, not ${code}:\n${result.stderr}`)
    return { ...JSON.parse(result.stdout), stderr: result.stderr }
  }

  json(...args) {
    return this.exits(0, ...args)
  }

  /** Starts a command that serves, on a free port unless it is given one. */
  async serve(command = 'serve', ...args) {
    const options = typeof args.at(-1) === 'object' ? args.pop() : {}
    const { child, done, output } = this.start([command, '--port', '0', ...args, '--json'], options)
    const ended = done.then(({ stderr }) => Promise.reject(new Error(stderr)))
    const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), ended])
    return { ...JSON.parse(line), pid: child.pid, output, stop: (signal) => child.kill(signal) && done }
  }

  path(name) {
    return join(this.dir, name)
  }

  write(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true })
    writeFileSync(this.path(name), content)
  }

  writePost(name, fields, body = 'Text.') {
    const matter = Object.entries(fields).map(([key, value]) => `${key}: ${value}\n`)
    this.write(`content/${name}`, `---\n${matter.join('')}---\n${body}\n`)
  }

  read(name) {
    return readFileSync(this.path(name), 'utf8')
  }

  has(name) {
    return existsSync(this.path(name))
  }

  remove(name) {
    rmSync(this.path(name), { recursive: true })
  }

  configure(settings) {
    this.write(
      'blog.config.json',
      JSON.stringify({ ...JSON.parse(this.read('blog.config.json')), ...settings }),
    )
  }

  /** Every file below a folder, with its bytes. */
  files(below) {
    const entries = readdirSync(this.path(below), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    )
    const paths = entries.map((entry) => join(entry.parentPath, entry.name)).sort()
    return Object.fromEntries(
      paths.map((path) => [path.slice(this.path(below).length + 1), readFileSync(path)]),
    )
  }
}

/** For tests of the command line, or of what only a process has: each command starts the built `blog`. */
export class ShellFolder extends Folder {
  execute(args, options) {
    return this.start(args, options).done
  }
}

export async function page(base, address, path = '') {
  const response = await fetch(`${base}/bzz/${address}/${path}`)
  if (!response.ok) throw new Error(`${path} gave ${response.status}`)
  return response.text()
}

export const MISSING = 'There is no page here'

/** The titles in a list page, in order. */
export const titlesIn = (html) =>
  [...html.matchAll(/<h2 [^>]*><a href="[^"]*">(.*?)<\/a>/g)].map((match) => match[1])

export const slugsOf = ({ authors }, handle) =>
  authors
    .find((author) => author.handle === handle)
    .posts.map(({ slug }) => slug)
    .sort()
