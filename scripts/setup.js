// Installs the dependencies if they are missing or out of date, then builds. It runs before anything is
// installed, so it may use only what Node has.
import { execFileSync, execSync } from 'node:child_process'
import { chmodSync, existsSync, statSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const COMPILER = 'node_modules/typescript/bin/tsc'
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
// npm reads what its scripts print when it packs, so everything goes to stderr.
const options = { stdio: ['ignore', 2, 2] }

const installing = process.env.npm_lifecycle_event === 'prepare'
const outdated =
  !installing && changedAt('package-lock.json') > changedAt('node_modules/.package-lock.json') + 1000
if (outdated || !existsSync(COMPILER)) {
  // A global install from git, or a dry run of `npm pack`, hands its own flags down to this one.
  execSync(
    'npm ci --include=dev --ignore-scripts --global=false --location=project --dry-run=false --prefix .',
    options,
  )
}
execFileSync(process.execPath, [COMPILER], options)
chmodSync('dist/cli/main.js', 0o755)
await import('./bundle.js')
await import('./bundle-page.js')
await import('./bundle-hosted.js')
await import('./bundle-reader.js')
