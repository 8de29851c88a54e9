// Builds the studio that a host serves: index.html, sw.js, and a folder that is named after what is in it, so that a
// browser can keep it for good.
import { createHash } from 'node:crypto'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { build } from 'rolldown'
import { loadTheme } from '../dist/folder/theme-files.js'
import { typeOf } from '../dist/studio/theme-type.js'
import { builtModules, bundleParts, starterOf, WRITING_PARTS } from './built-parts.js'
import { APP, licencesOf, styleSheet } from './page-files.js'

const TO = 'dist/studio/hosted'
const RENDER_WORKER = 'src/folder/render/render-worker.browser.ts'

/** Files that the code fetches from beside itself: the name in the folder, and where it comes from. */
const ASSETS = {
  'webp.wasm': 'node_modules/@jsquash/webp/codec/enc/webp_enc_simd.wasm',
  'libheif.wasm': 'node_modules/libheif-js/libheif-wasm/libheif.wasm',
  'resvg.wasm': 'node_modules/@resvg/resvg-wasm/index_bg.wasm',
  'DejaVuSans.ttf': 'node_modules/dejavu-fonts-ttf/ttf/DejaVuSans.ttf',
  'DejaVuSans-Bold.ttf': 'node_modules/dejavu-fonts-ttf/ttf/DejaVuSans-Bold.ttf',
}

/** For what is compiled into those files, beside the licences of their packages. */
const NOTICES = [
  'webp.wasm is libwebp.',
  readFileSync('node_modules/@jsquash/webp/codec/LICENSE.codec.md', 'utf8'),
  'resvg.wasm is resvg-js, unchanged. Source: https://github.com/thx/resvg-js. Licence: https://mozilla.org/MPL/2.0/',
  'libheif.wasm is libheif with libde265, unchanged. Source: https://github.com/catdad-experiments/libheif-emscripten',
  readFileSync('node_modules/libheif-js/libheif-wasm/LICENSE', 'utf8'),
]

async function bundle(name, entry, options) {
  const { output } = await build({
    input: { [name]: entry },
    platform: 'browser',
    external: /^node:/,
    logLevel: 'silent',
    plugins: [builtModules],
    write: false,
    output: { minify: true, comments: false, chunkFileNames: `${name}-[name].js` },
    ...options,
  })
  return output
}

async function bundleWorker(name, entry) {
  const output = await bundle(name, entry, { input: { [`${name}-main`]: entry } })
  const main = `${name}-main.js`
  return [...output, { type: 'chunk', fileName: `${name}.js`, imports: [main], code: starterOf(main) }]
}

const bundles = await Promise.all([
  bundle('app', `${APP}/hosted/main.ts`, { tsconfig: `${APP}/tsconfig.json` }),
  bundleWorker('worker', 'src/studio/worker/main.ts'),
  bundleWorker('render-worker', RENDER_WORKER),
  bundleParts(),
])
const output = bundles.flat()
const files = new Map([
  ...output.map(({ fileName, code, source }) => [fileName, code ?? source]),
  ...Object.entries(ASSETS).map(([name, from]) => [name, readFileSync(from)]),
  ['style.css', styleSheet() + typeOf(loadTheme('.').theme.css)],
  ['LICENSES.txt', [licencesOf([...output, { moduleIds: Object.values(ASSETS) }]), ...NOTICES].join('\n\n')],
])

const hash = createHash('sha256')
for (const [name, content] of files) hash.update(`${name}\0`).update(content)
const version = hash.digest('hex').slice(0, 16)

rmSync(TO, { recursive: true, force: true })
mkdirSync(`${TO}/${version}`, { recursive: true })
for (const [name, content] of files) writeFileSync(`${TO}/${version}/${name}`, content)

const chunks = output.filter(({ type }) => type === 'chunk')
const namesOf = (some) => some.map(({ fileName }) => fileName)
const withImports = (name) => [
  name,
  ...(chunks.find(({ fileName }) => fileName === name)?.imports ?? []).flatMap(withImports),
]
const pageNeeds = [...new Set(['app.js', 'app-door.js'].flatMap(withImports))]
const workerNeeds = [...new Set(withImports('worker.js'))]
const start = ['style.css', ...pageNeeds, ...workerNeeds].filter((name) => files.has(name))
// The two rare codecs are of no use without their WebAssembly, which is large.
const rest = [
  ...namesOf(chunks).filter(
    (name) => /^(?:app|worker)-(?!libheif|resvg)/.test(name) && !start.includes(name),
  ),
  ...WRITING_PARTS.map((name) => `part-${name}.js`),
]
const others = [...files.keys()].filter((name) => !start.includes(name) && !rest.includes(name))

const preloads = pageNeeds.slice(1).map((name) => `<link rel="modulepreload" href="${version}/${name}">`)
writeFileSync(
  `${TO}/index.html`,
  readFileSync(`${APP}/hosted/index.html`, 'utf8')
    .replace(/"(app\.js|style\.css)"/g, `"${version}/$1"`)
    .replace('</head>', `${preloads.join('')}</head>`),
)
const [serviceWorker] = await bundle('sw', 'src/studio/offline/sw.ts', {
  transform: { define: { BUILT: JSON.stringify({ version, start, rest, others }) } },
  output: { minify: true, format: 'iife' },
})
writeFileSync(`${TO}/sw.js`, serviceWorker.code)
