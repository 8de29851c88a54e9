// node bench/host.js <a blog to import>: `blog host` beside nginx, which serves `blog export` of the same blog.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { userInfo } from 'node:os'
import { resolve } from 'node:path'
import { promisify } from 'node:util'
import { ShellFolder, titlesIn } from '../test/support/folder.js'
import { invited, raw, soon } from '../test/support/host.js'
import setUpTempFolder from '../test/support/temp-folder.js'
import { median, repeat, row } from './measure.js'

const SECONDS = 4
const NEW_POSTS = 10

async function freePort() {
  const probe = createServer()
  await once(probe.listen(0, '127.0.0.1'), 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  return port
}

/** One worker, like the host. It has every page compressed beforehand, which is its quickest way. */
async function nginx(blog) {
  const port = await freePort()
  await promisify(execFile)('find', ['public', '-name', '*.html', '-exec', 'gzip', '-k', '{}', '+'], {
    cwd: blog.dir,
  })
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path tmp;`,
  )
  blog.write(
    'nginx.conf',
    `daemon off; user ${userInfo().username}; worker_processes 1; pid nginx.pid; events {}
    http { ${temporary.join(' ')} access_log off; sendfile on; tcp_nopush on; keepalive_requests 1000000; gzip_static on;
      types { text/html html; } server { listen 127.0.0.1:${port}; root public; } }`,
  )
  const child = spawn('nginx', ['-p', blog.dir, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: 'inherit' })
  const server = { url: `http://127.0.0.1:${port}`, stop: () => child.kill() }
  await soon(() => raw(server, '/'), 5000)
  return server
}

async function load(blog, { url }, encoding, seconds = SECONDS) {
  const args = ['-t1', '-c32', `-d${seconds}s`, '-s', 'pages.lua', '-H', `Accept-Encoding: ${encoding}`, url]
  const { stdout } = await promisify(execFile)('wrk', args, { cwd: blog.dir })
  const number = (pattern) => Number(pattern.exec(stdout)?.[1] ?? 0)
  const errors = /Socket errors:.*/.exec(stdout)?.[0].match(/\d+/g) ?? []
  const failed = errors.reduce((sum, count) => sum + Number(count), number(/Non-2xx or 3xx responses: (\d+)/))
  return { rate: number(/Requests\/sec: +([\d.]+)/), requests: number(/(\d+) requests in/), failed }
}

const megabytesOf = ({ pid }) =>
  (/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] * 1024) / 1e6

/** A front page is right if it is whole, is the only text with its ETag, and has every new post that an earlier one had. */
async function changeUnderLoad(blog, host) {
  const author = await invited(blog, host, 'newcomer')
  const [texts, waits] = [new Map(), []]
  const totals = { requests: 0, failed: 0, wrong: 0 }
  let [newest, isOver] = [0, false]
  async function read() {
    while (!isOver) {
      const atLeast = newest
      const { status, text, headers } = await raw(host, '/')
      const count = titlesIn(text).filter((title) => title.startsWith('Under load')).length
      const isRight =
        status === 200 && text.trimEnd().endsWith('</html>') && (texts.get(headers.etag) ?? text) === text
      texts.set(headers.etag, text)
      totals.wrong += Number(!isRight || count < atLeast)
      newest = Math.max(newest, count)
    }
  }
  async function press() {
    while (!isOver) {
      const { requests, failed } = await load(blog, host, 'gzip', 2)
      totals.requests += requests
      totals.failed += failed
    }
  }
  const running = [read(), read(), press()]
  for (let n = 1; n <= NEW_POSTS; n++) {
    await author.json('post', 'newcomer', `Under load ${n}`, 'Text')
    const start = performance.now()
    await soon(() => newest === n || Promise.reject(new Error('The homepage does not follow')))
    waits.push((performance.now() - start) / 1000)
  }
  isOver = true
  await Promise.all(running)
  return { ...totals, wait: Math.max(...waits) }
}

const cleanUp = setUpTempFolder()
const servers = []
try {
  const blog = new ShellFolder()
  await blog.run('import', resolve(process.argv[2]), '--author', 'editor')
  for (const command of [['publish'], ['aggregate'], ['export', 'public']]) await blog.json(...command)
  const pages = readdirSync(blog.path('public'), { recursive: true }).filter((path) =>
    /^posts\/.*\/index.md$/.test(path),
  )
  const paths = ['', ...pages.map((path) => path.slice(0, -8))].map((path) =>
    JSON.stringify(encodeURI(`/${path}`)),
  )
  blog.write(
    'pages.lua',
    `local paths, all, n = {${paths}}, {}, 0
    function init() for i, path in ipairs(paths) do all[i] = wrk.format(nil, path) end end
    function request() n = n % #all + 1 return all[n] end`,
  )
  const [host, other] = [await blog.serve('host'), await nginx(blog)]
  servers.push(host, other)
  console.log(
    `${paths.length} pages in turn, over 32 connections\n\n| Work | Result | Target | Notes |\n|---|---|---|---|`,
  )
  for (const encoding of ['gzip', 'identity']) {
    await load(blog, host, encoding, 3)
    const runs = await repeat(3, async () => [
      await load(blog, host, encoding),
      await load(blog, other, encoding),
    ])
    if (runs.flat().some(({ failed }) => failed > 0)) throw new Error('Requests failed')
    const [ours, theirs] = [0, 1].map((side) => median(runs.map((run) => run[side].rate)))
    row(
      `Requests a second, ${encoding}`,
      ours / theirs,
      'x nginx',
      { atLeast: 0.5 },
      `${Math.round(ours)} against ${Math.round(theirs)}`,
    )
  }
  const sizes = [megabytesOf(host)]
  for (let requests = 0; requests < 1e6; sizes.push(megabytesOf(host)))
    requests += (await load(blog, host, 'gzip')).requests
  row(
    'Memory after a million more requests',
    sizes.at(-1) / sizes[0],
    'x',
    { atMost: 1.1 },
    `${sizes.map(Math.round).join(', ')} MB`,
  )
  const { requests, failed, wrong, wait } = await changeUnderLoad(blog, host)
  row(
    `Failed, mixed or older pages while ${NEW_POSTS} posts come in`,
    failed + wrong,
    '',
    { atMost: 0 },
    `${requests} requests`,
  )
  row('From a confirmed post to the homepage, under that load, at worst', wait, ' s', { atMost: 5 })
} finally {
  for (const server of servers) await server.stop()
  cleanUp()
}
