/** Front matter that only some generators read, rewritten as YAML. */

import { TextError } from '../../post/text.js'
import type { Generator } from './site-layout.js'

function fromJson(json: string): string {
  try {
    return Object.entries(JSON.parse(/^\s*\{/.test(json) ? json : `{${json}}`))
      .map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`)
      .join('')
  } catch {
    throw new TextError('its front matter is not valid JSON.')
  }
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
  return text
    .replace(/^--- *json *\n([\s\S]*?)\n--- *(?:\n|$)/, as(fromJson))
    .replace(/^(?:;;;\n|(?="\w+" *:))((?:.*\n){1,50}?);;; *\n/, as(fromJson))
    .replace(/^--- *(?:js|javascript|node) *\n([\s\S]*?)\n--- *(?:\n|$)/, as(fromScript))
    .replace(/^\{(\s*\n[\s\S]*?)\n\}\n/, generator === 'Hugo' ? as(fromJson) : (all) => all)
    .replace(
      /^((?:import .*\n|\n)*)export const (?:meta|metadata|frontmatter|post|article) = (\{\n[\s\S]*?\n\});?\n/,
      (all, imports, script) => as(fromScript)(all, script) + imports,
    )
}
