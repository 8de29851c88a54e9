// Builds the studio that a host serves: index.html, sw.js, and a folder that is named after what is in it, so that a
// browser can keep it for good.
import { createHash } from 'node:crypto'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { build } from 'rolldown'
import { builtModules } from './built-modules.js'
import { APP, licencesOf, styleSheet } from './page-files.js'

const TO = 'dist/studio/hosted'
const RENDER_WORKER = 'src/folder/render/render-worker.browser.ts'

/** Files that the code fetches from beside itself: the name in the folder, and where it comes from. */
const ASSETS = {}

async function bundle(name, entry, options) {
  const { output } = await build({
    input: { [name]: entry },
    platform: 'browser',
    external: /^node:/,
    logLevel: 'silent',
    plugins: [builtModules],
    write: false,
    output: { minify: true, chunkFileNames: `${name}-[name].js` },
    ...options,
  })
  return output
}

const bundles = await Promise.all([
  bundle('app', `${APP}/main.tsx`, { tsconfig: `${APP}/tsconfig.json` }),
  bundle('worker', 'src/studio/worker/main.ts'),
  bundle('render-worker', RENDER_WORKER),
])
const output = bundles.flat()
const files = new Map([
  ...output.map(({ fileName, code, source }) => [fileName, code ?? source]),
  ...Object.entries(ASSETS).map(([name, from]) => [name, readFileSync(from)]),
  ['style.css', styleSheet()],
  ['LICENSES.txt', licencesOf(output)],
])

const hash = createHash('sha256')
for (const [name, content] of files) hash.update(`${name}\0`).update(content)
const version = hash.digest('hex').slice(0, 16)

rmSync(TO, { recursive: true, force: true })
mkdirSync(`${TO}/${version}`, { recursive: true })
for (const [name, content] of files) writeFileSync(`${TO}/${version}/${name}`, content)
writeFileSync(
  `${TO}/index.html`,
  readFileSync(`${APP}/index.html`, 'utf8').replace(/"(app\.js|style\.css)"/g, `"${version}/$1"`),
)
writeFileSync(`${TO}/sw.js`, '')
