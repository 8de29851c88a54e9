import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { beforeAll, expect, test } from 'vitest'
import { cleanEnv, Folder, ROOT, tempDir, titlesIn } from '../support/folder.js'
import { startStudio } from '../support/studio.js'

const env = { ...cleanEnv(), npm_config_prefer_offline: 'true', npm_config_audit: 'false' }
const sh = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' })

/** A repository of the working tree as it is, committed or not. */
let repository
beforeAll(() => {
  repository = tempDir()
  const files = sh(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(repository, file))
  sh(repository, 'git', 'init')
  sh(repository, 'git', 'add', '.')
  sh(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Copy')
})

function clone() {
  const dir = tempDir()
  sh(dir, 'git', 'clone', repository, '.')
  return dir
}

async function npmStart(cwd) {
  const child = spawn('npm', ['start'], {
    cwd,
    env: { ...env, PORT: '0' },
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  try {
    const links = []
    for await (const line of createInterface(child.stdout)) {
      if (!line.startsWith('http') || links.push(line) < 2) continue
      const [blog, studio] = await Promise.all(links.map((link) => fetch(link)))
      expect(await studio.text()).toContain('Waggle studio')
      return { path: new URL(blog.url).pathname, titles: titlesIn(await blog.text()) }
    }
    throw new Error('npm start ended without its two links')
  } finally {
    if (child.exitCode === null) await Promise.all([once(child, 'exit'), process.kill(-child.pid)])
  }
}

async function expectMainJob(cwd, blog) {
  const run = (...args) => JSON.parse(sh(cwd, blog, '-C', 'site', '--json', ...args))
  run('init')
  run('author', 'add', 'alice')
  run('post', 'alice', 'Hello', '```js\nlet x\n```\n\n<b>$x$</b>')
  expect(run('aggregate').authors).toEqual([{ handle: 'alice', state: 'ok', posts: 1 }])
  const studio = await startStudio(Object.assign(new Folder(), { bin: blog }))
  const script = await fetch(`${studio.base}app.js`)
    .then((response) => response.text())
    .finally(() => studio.stop())
  expect(script).toContain('Publish now')
}

test('npm start serves the sample blog from a fresh clone, twice at one address, and the tree stays clean', async () => {
  const dir = clone()
  const first = await npmStart(dir)
  expect(first.titles).toContain('One address that never changes')
  expect(await npmStart(dir)).toEqual(first)
  expect(sh(dir, 'git', 'status', '--porcelain')).toBe('')
})

test('installed from npm pack, blog runs the main job', async () => {
  const [checkout, elsewhere] = [clone(), tempDir()]
  sh(checkout, 'npm', 'pack', '--pack-destination', elsewhere)
  sh(
    elsewhere,
    'npm',
    'install',
    '--global',
    '--prefix',
    elsewhere,
    join(elsewhere, readdirSync(elsewhere)[0]),
  )
  await expectMainJob(elsewhere, join(elsewhere, 'bin/blog'))
})

test('installed from a git URL, blog runs the main job', async () => {
  const dir = tempDir()
  writeFileSync(join(dir, 'package.json'), '{}')
  sh(dir, 'npm', 'install', `git+file://${repository}`)
  await expectMainJob(dir, join(dir, 'node_modules/.bin/blog'))
})
