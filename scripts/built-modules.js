// A rolldown plugin for the modules of src/base/built.d.ts: what Node works out as it runs, and a browser cannot. They are
// made by the compiled Node side, so the two cannot differ.
import { readdirSync } from 'node:fs'
import { Eta } from 'eta/core'
import { engineVersion, loadTheme } from '../dist/folder/theme-files.js'
import { loadLanguage } from '../dist/post/libraries/renderers.node.js'

const json = JSON.stringify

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
    export const VERSION = ${json(engineVersion())}
    export const MARK = ${json(mark)}
    export const FILES = new Map(${json(others)})
    export const TEMPLATES = new Map([${templates}])`
}

function languages() {
  const entries = readdirSync('node_modules/highlight.js/lib/languages')
    .flatMap((file) => /^[^.]+(?=\.js$)/.exec(file) ?? [])
    .map((name) => {
      const load = `() => import('highlight.js/lib/languages/${name}')`
      return `[${json(name)}, { embedded: ${json(loadLanguage(name).embedded)}, load: ${load} }]`
    })
  return `export const LANGUAGES = new Map([${entries}])`
}

const MODULES = { theme, languages }

export const builtModules = {
  name: 'built-modules',
  resolveId: { filter: { id: /^built:/ }, handler: (id) => `\0built/${id.slice('built:'.length)}` },
  load: { filter: { id: /^\0built\// }, handler: (id) => MODULES[id.slice('\0built/'.length)]() },
}
