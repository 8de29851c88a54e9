/** Front matter that only some generators read, rewritten as YAML. */

import { TextError } from '../../post/text.js'
import type { Generator } from './site-layout.js'

function fromJson(json: string): string {
  try {
    return Object.entries(JSON.parse(/^\s*\{/.test(json) ? json : `{${json}}`))
      .map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`)
      .join('')
  } catch {
    throw new TextError({ kind: 'badJsonMatter' })
  }
}

function leadingJson(text: string): string {
  let depth = 0
  for (const { 0: token, index } of text.matchAll(/"(?:\\.|[^"\\])*"|[{}]/g)) {
    depth += token === '{' ? 1 : token === '}' ? -1 : 0
    if (depth === 0) return text.slice(0, index + 1)
  }
  return text
}

const LITERAL = String.raw`"(?:\\.|[^"\\\n])*"|'[^'\\\n]*'|\[[^\]]*\]|true|false|-?[\d.]+`
const ASSIGNMENT = new RegExp(
  String.raw`(?:^\s*(?:export )?(?:const|let|var) +(\w+) *=|(?:^|[{,])\s*["']?(\w+)["']? *:) *(?:new Date\()?(?:(${LITERAL})\)?(?= *(?:[,;}]|//|$)))?`,
  'gm',
)

/** The script is never run. What it would work out is left out, but for a sign of hiding, which counts as set. */
function fromScript(script: string): string {
  const fields = new Map<string, string>()
  for (const [, variable, property, literal] of script.matchAll(ASSIGNMENT)) {
    const key = variable ?? property ?? ''
    const value =
      literal?.replace(/\s*\n\s*/g, ' ') ??
      (/^(?:draft|hidden|private|unlisted)$/.test(key) ? 'true' : undefined)
    if (value && !fields.has(key)) fields.set(key, value)
  }
  return [...fields].map(([key, value]) => `${key}: ${value}\n`).join('')
}

export function withYamlMatter(text: string, generator: Generator): string {
  const as = (convert: (matter: string) => string) => (_: string, matter: string) =>
    `---\n${convert(matter)}---\n`
  // Hexo needs no line before the front matter.
  if (generator === 'Hexo' && /^\w+:.*\n(?:.*\n){0,50}?---/.test(text)) return `---\n${text}`
  const json = generator === 'Hugo' && /^\s*\{\s*"/.test(text) ? leadingJson(text) : undefined
  if (json) return `---\n${fromJson(json)}---\n${text.slice(json.length)}`
  return text
    .replace(/^--- *json *\n([\s\S]*?)\n--- *(?:\n|$)/, as(fromJson))
    .replace(/^(?:;;;\n|(?="\w+" *:))((?:.*\n){1,50}?);;; *\n/, as(fromJson))
    .replace(/^--- *(?:js|javascript|node) *\n([\s\S]*?)\n--- *(?:\n|$)/, as(fromScript))
    .replace(
      /^((?:import .*\n|\n)*)export const (?:meta|metadata|frontmatter|post|article) = (\{\n[\s\S]*?\n\}|\{.*\});?\n/,
      (all, imports, script) => as(fromScript)(all, script) + imports,
    )
}
