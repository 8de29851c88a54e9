// What a browser's worker loads only on use (src/base/parts.browser.ts), and the modules of src/base/built.d.ts. What
// Node works out as it runs is made here by the compiled Node side, so the two cannot differ.
import { readdirSync } from 'node:fs'
import { Eta } from 'eta/core'
import { build } from 'rolldown'
import { engineVersion, loadTheme } from '../dist/folder/theme-files.js'
import { loadLanguage } from '../dist/post/libraries/renderers.node.js'

const json = JSON.stringify

const LANGUAGES = readdirSync('node_modules/highlight.js/lib/languages').flatMap(
  (file) => /^[^.]+(?=\.js$)/.exec(file) ?? [],
)

function theme() {
  const { files, mark } = loadTheme('.')
  const eta = new Eta()
  const isTemplate = (name) => name.endsWith('.eta')
  const templates = [...files]
    .filter(([name]) => isTemplate(name))
    .map(([name, source]) => `[${json(name)}, function (it, options) {${eta.compileToString(source)}}]`)
  // Only the homepage has a search.
  const others = [...files].filter(([name]) => !isTemplate(name) && name !== 'search.js')
  return `
    export const mark = ${json(mark)}
    export const files = new Map(${json(others)})
    export const templates = new Map([${templates}])`
}

const language = (name) => `
  export { default as define } from 'highlight.js/lib/languages/${name}'
  export const embedded = ${json(loadLanguage(name).embedded)}`

const PARTS = {
  theme: theme(),
  marked: "export { Lexer, Marked } from 'marked'; export { default as footnotes } from 'marked-footnote'",
  yaml: "export { parseDocument } from 'yaml'",
  toml: "export { parse, TomlError } from 'smol-toml'",
  diff: "export { diffArrays } from 'diff'",
  entities: "export { decodeHTMLStrict as decodeHtml } from 'entities/decode'",
  mermaid: "export { renderMermaidSVG } from 'beautiful-mermaid'",
  emoji: "export { nameToEmoji } from 'gemoji'",
  sanitizer: "export { default } from 'sanitize-html'",
  temml: "export { default } from 'temml'",
  highlighter: "export { default } from 'highlight.js/lib/core'",
  ...Object.fromEntries(LANGUAGES.map((name) => [`language-${name}`, language(name)])),
}

/** Those that saving any post, or showing it, can need. */
export const WRITING_PARTS = ['marked', 'yaml', 'entities', 'toml', 'diff', 'theme']

const MODULES = {
  ...PARTS,
  languages: `export const LANGUAGES = ${json(LANGUAGES)}`,
  parts: `export const WRITING_PARTS = ${json(WRITING_PARTS)}`,
  version: `export const VERSION = ${json(engineVersion())}`,
}

export const builtModules = {
  name: 'built-modules',
  resolveId: { filter: { id: /^built:/ }, handler: (id) => `\0built/${id.slice('built:'.length)}` },
  load: { filter: { id: /^\0built\// }, handler: (id) => MODULES[id.slice('\0built/'.length)] },
}

export async function bundleParts() {
  const chunks = []
  for (const name of Object.keys(PARTS)) {
    const { output } = await build({
      input: { [`part-${name}`]: `built:${name}` },
      platform: 'browser',
      logLevel: 'silent',
      plugins: [builtModules],
      write: false,
      output: { format: 'iife', name: 'wagglePart', strict: true, minify: true },
    })
    chunks.push(...output)
  }
  return chunks
}

/** The script of a classic worker that runs `module`. Messages wait until that has loaded. A module worker fails at once. */
export const starterOf = (module) => `{
  importScripts()
  const early = []
  const hold = ({ data }) => early.push(data)
  addEventListener('message', hold)
  import(${json(`./${module}`)}).then(() => {
    removeEventListener('message', hold)
    for (const data of early) dispatchEvent(new MessageEvent('message', { data }))
  }, (error) => setTimeout(() => { throw error }))
}
`
