import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { cleanEnv, ROOT, tempDir } from '../test/support/folder.js'

export const CLI = join(ROOT, 'dist/bin/blog.js')

/** Runs a whole process. Peak memory comes from GNU time. */
export async function timed(cwd, command, args, env) {
  const report = join(tempDir(), 'time')
  const start = performance.now()
  const child = spawn('/usr/bin/time', ['-f', '%M %U %S', '-o', report, command, ...args], {
    cwd,
    // Extra certificates, where a machine sets them, are read at every start of Node and are no part of the work.
    env: { ...cleanEnv(), NODE_EXTRA_CA_CERTS: undefined, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ])
  if (code !== 0) throw new Error(`${command} ${args.slice(0, 4).join(' ')} ended with ${code}:\n${stderr}`)
  const [kilobytes, user, system] = readFileSync(report, 'utf8').split(' ').map(Number)
  return {
    seconds: (performance.now() - start) / 1000,
    processor: user + system,
    megabytes: (kilobytes * 1024) / 1e6,
    stdout,
  }
}

export async function blog({ dir, env }, ...args) {
  const { stdout, ...cost } = await timed(dir, process.execPath, [CLI, '--json', ...args], env)
  return { ...cost, ...JSON.parse(stdout) }
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

export async function repeat(count, run) {
  const runs = []
  for (let i = 0; i < count; i++) runs.push(await run(i))
  return runs
}

/** The median of each figure, and the worst. */
export function summary(runs) {
  const of = (name) => runs.map((run) => run[name] ?? 0)
  return {
    seconds: median(of('seconds')),
    processor: median(of('processor')),
    chunks: median(of('chunks')),
    worstSeconds: Math.max(...of('seconds')),
    worstChunks: Math.max(...of('chunks')),
    megabytes: Math.max(...of('megabytes')),
  }
}

const short = (number) =>
  (number >= 100 ? Math.round(number) : Number(number.toPrecision(number < 1 ? 2 : 3))).toLocaleString('en')

/** A row of the results. `target` is `{ atMost }` or `{ atLeast }`. */
export function row(work, value, unit, { atMost, atLeast } = {}, note = '') {
  const limit = atMost === undefined ? atLeast && `at least ${atLeast}` : `at most ${atMost}`
  const missed = value > atMost || value < atLeast
  console.log(
    `| ${work} | ${short(value)}${unit} | ${limit ? `${limit}${missed ? ': **missed**' : ''}` : ''} | ${note} |`,
  )
}

export const secondsOf = ({ seconds, processor }) =>
  `${short(seconds)} s${processor ? ` (${short(processor)} s of processor time)` : ''}`
