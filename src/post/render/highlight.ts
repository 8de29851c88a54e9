import type { HLJSApi } from 'highlight.js'
import { loadHighlighter, loadLanguage } from '#post/libraries/renderers'
import { escapeHtml } from '../text.js'

/** Longer blocks are logs or data, and would only make the page heavy. */
const MAX_CHARACTERS = 100_000

/** highlight.js knows a language's other names only once it is loaded, and loading all of them takes 200 ms. */
const OTHER_NAMES = {
  bash: 'sh zsh',
  cpp: 'c++ cc hpp',
  csharp: 'cs c#',
  diff: 'patch',
  dockerfile: 'docker',
  dos: 'bat cmd',
  elixir: 'ex exs',
  fsharp: 'f# fs',
  go: 'golang',
  haskell: 'hs',
  ini: 'toml',
  javascript: 'js jsx mjs cjs node',
  json: 'jsonc json5',
  kotlin: 'kt',
  latex: 'tex',
  makefile: 'make',
  markdown: 'md',
  objectivec: 'objc',
  perl: 'pl',
  powershell: 'ps1 pwsh',
  python: 'py',
  ruby: 'rb',
  rust: 'rs',
  shell: 'console',
  typescript: 'ts tsx',
  xml: 'html svg xhtml vue',
  yaml: 'yml',
}
const NAMES = new Map(
  Object.entries(OTHER_NAMES).flatMap(([name, others]) => others.split(' ').map((other) => [other, name])),
)

/**
 * With the languages that it embeds, which keeps the output the same whatever was highlighted before. None is registered
 * until all are loaded, since loading can fail.
 */
function load(hljs: HLJSApi, name: string): boolean {
  const known = hljs.listLanguages()
  if (known.includes(name)) return true
  const family = new Map([[name, loadLanguage(name)]])
  for (const member of family.values())
    for (const other of member?.embedded ?? [])
      if (!family.has(other) && !known.includes(other)) family.set(other, loadLanguage(other))
  for (const [member, language] of family) if (language) hljs.registerLanguage(member, language.define)
  return family.get(name) !== undefined
}

export function highlight(code: string, written: string): string {
  const language = NAMES.get(written) ?? written
  if (!/^[a-z\d][a-z\d-]*$/.test(language) || code.length > MAX_CHARACTERS) return escapeHtml(code)
  const hljs = loadHighlighter()
  if (!load(hljs, language)) return escapeHtml(code)
  return hljs.highlight(code, { language, ignoreIllegals: true }).value
}
