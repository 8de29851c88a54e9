import { readdirSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { build } from 'rolldown'
import { SAFETY } from '../../dist/host/studio-routes.js'
import { builtModules, starterOf } from '../../scripts/built-parts.js'
import { serve } from './browser.js'
import { ROOT } from './folder.js'

const HOSTED = `${ROOT}/dist/studio/hosted`

const fromSource = {
  name: 'from-source',
  resolveId: (id) =>
    /^\.\.\/\.\.\/dist\//.test(id)
      ? resolve(ROOT, 'src', id.slice('../../dist/'.length).replace(/js$/, 'ts'))
      : null,
}

/** The page maker's worker among the hosted studio's files, under the studio's policy. Files that match `down` fail. */
export async function pageSite() {
  const { output } = await build({
    input: { 'page-worker-main': `${ROOT}/test/support/page-worker.js` },
    platform: 'browser',
    logLevel: 'silent',
    plugins: [fromSource, builtModules],
    write: false,
    output: { minify: true, chunkFileNames: 'page-worker-[name].js' },
  })
  const folder = `${HOSTED}/${readdirSync(HOSTED).find((name) => !name.includes('.'))}`
  const files = new Map([
    ['', '<!doctype html><title>Pages</title><link rel="icon" href="data:,">'],
    ['page-worker.js', starterOf('page-worker-main.js')],
    ...readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`)]),
    ...output.map(({ fileName, code }) => [fileName, code]),
  ])
  const site = { files, asked: [], down: undefined }
  const server = await serve(({ url }, response) => {
    const name = url.slice(1)
    site.asked.push(name)
    if (site.down?.test(name)) return response.destroy()
    response.writeHead(files.has(name) ? 200 : 404, {
      ...SAFETY,
      'content-type': `text/${name ? 'javascript' : 'html'}; charset=utf-8`,
      'cache-control': 'max-age=31536000, immutable',
    })
    response.end(files.get(name))
  })
  return Object.assign(site, server)
}

/** Runs in the site's page, which keeps one worker. */
export function askWorker(request) {
  window.worker ??= new Worker('page-worker.js')
  window.worker.postMessage(request)
  return new Promise((resolve, reject) => {
    window.worker.onmessage = ({ data }) => resolve(data)
    window.worker.onerror = ({ message }) => reject(new Error(message))
  })
}

const post = (text) => `---\ntitle: A post\ndate: 2024-07-01 23:30\n---\n\n${text}\n`
const fence = (language, code) => `\`\`\`${language}\n${code}\n\`\`\``

/** Each with its file, and a sign in its body that the library for it was at work. */
export const POSTS = {
  prose: [
    post('## Bees\n\nThey *dance*, and [hum](https://example.org/a?b=c).\n\n- one\n- two\n\n> Said so.'),
    '<em>',
  ],
  code: [
    post(
      [
        fence('js', 'const a = html`<b>x</b>` // c'),
        fence('python', 'def f(é): return 1'),
        fence('html', '<style>a { top: 0 }</style><script>let a</script>'),
        fence('sh', 'echo "$HOME"'),
        fence('no-such-language', '<a>'),
      ].join('\n\n'),
    ),
    'hljs-selector-tag',
  ],
  math: [
    post(
      '$x^2$, $\\nosuch{a}$\n\n$$\n\\color{red}\\boxed{\\frac{a}{b}} \\begin{pmatrix}1&2\\end{pmatrix}\n$$',
    ),
    '<mfrac>',
  ],
  diagrams: [
    post(
      [
        'graph TD\nA[Egg] --> B{Fed?}\nB -->|jelly| C((Queen))\nB --> D[働き蜂]',
        'sequenceDiagram\nA->>B: Hello',
        'classDiagram\nBee <|-- Drone',
        'nonsense',
      ]
        .map((source) => fence('mermaid', source))
        .join('\n\n'),
    ),
    'data:image/svg+xml',
  ],
  footnotes: [post('One[^a] and `[^b]`.\n\n[^a]: The note.\n\n> [!NOTE]\n> Mind {{< x >}} it.'), 'footnotes'],
  emoji: [post('Hello :bee: :nosuch: &hearts; &notin; &#x1F41D;'), 'Hello 🐝'],
  html: [
    post(
      '<details open><summary>More</summary><script>alert(1)</script><b onclick="x">b</b></details>\n\n' +
        '<math><mi style="color:red;top:0">x</mi><mi style="}{;:">y</mi></math>',
    ),
    'color:red',
  ],
  links: [
    post(
      'https://www.youtube.com/watch?v=abcdefghijk\n\n[Notes](notes.pdf)\n\nSee bücher.de/ä and <https://例え.jp/a|b^c>.',
    ),
    'notes.pdf',
  ],
  yaml: [
    '---\ntitle: >\n  Folded\n  title\ndate: 4 March 1985\ntags:\n  - Straße\n  - İstanbul\n---\nText.',
    'Text.',
  ],
  toml: ['+++\ntitle = "Toml"\ndate = 2024-03-31T02:30:00\ntags = ["a", "C++"]\n+++\nText.', 'Text.'],
  cjk: [post('## 蜜蜂\n\n これは**「強調」**です。한국어 ภาษาไทย العربية'), '<strong>「'],
  utf16: [[...Buffer.from(`\ufeff${post('Grüße 🐝')}`.replaceAll('\n', '\r\n'), 'utf16le')], 'Grüße 🐝'],
  windows1252: [[...Buffer.from(post('Caf\xe9 \x93au lait\x94'), 'latin1')], 'Café “au lait”'],
}

export const CLIPBOARD =
  '<h2>Hi</h2><p><b>Bold</b> &hearts; <a href="https://example.org/?token=abc">link</a></p><pre><code class="language-js">let a</code></pre>'
