import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { Folder, ROOT } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { randomBytes } from '../support/random.js'

const isMissing = !process.env.REQUIRE_NGINX && spawnSync('nginx', ['-v']).error !== undefined
const [, EXAMPLE] = /```nginx\n([^`]+)```/.exec(readFileSync(join(ROOT, 'docs/hosting.md'), 'utf8'))

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

async function nginxBefore(host, location) {
  const [folder, port] = [new Folder(), await freePort()]
  const temps = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  )
  folder.write(
    'nginx.conf',
    `daemon off; master_process off; pid nginx.pid; events {}
    http { access_log off; ${temps.join(' ')}
      server { listen 127.0.0.1:${port}; ${location.replace('127.0.0.1:1735', new URL(host.url).host)} } }`,
  )
  const child = spawn('nginx', ['-p', folder.dir, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: 'ignore' })
  onTestFinished(() => child.kill())
  const proxy = { url: `http://127.0.0.1:${port}/` }
  await soon(async () => expect((await raw(proxy, '/.waggle/hello')).status).toBe(200))
  return proxy
}

test.skipIf(isMissing).each([
  ["the manual's example", EXAMPLE],
  ['the default limit on a body', 'location / { proxy_pass http://127.0.0.1:1735; }'],
])('a large file goes through nginx with %s', async (_, location) => {
  const admin = await Folder.blog()
  const host = await admin.serve('host', '--trust-proxy')
  onTestFinished(() => host.stop())
  const proxy = await nginxBefore(host, location)
  const [dana, file] = [await invited(admin, proxy, 'dana'), randomBytes(3_000_000)]
  dana.write('content/dana/big.zip', file)
  await dana.json('post', 'dana', 'Big', '[file](big.zip)')
  await soon(async () => expect((await raw(proxy, '/posts/dana/big/big.zip')).bytes.equals(file)).toBe(true))
})
