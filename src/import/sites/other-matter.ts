/** Front matter in JSON, in a script or in a looser YAML, rewritten as ours. */

import { unlessFaulty } from '../../base/errors.js'
import { FrontMatter } from '../../post/source/front-matter.js'
import { TextError } from '../../post/text.js'

export function fromJson(json: string): string {
  try {
    return Object.entries(JSON.parse(/^\s*\{/.test(json) ? json : `{${json}}`))
      .map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`)
      .join('')
  } catch {
    throw new TextError({ kind: 'badJsonMatter' })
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

/** The generators take a key with a colon in it, and a quoted text that runs on at the start of the next line. */
function withStrictYaml(text: string): string {
  const strict = text.replace(/^---\n[\s\S]*?\n---/, (matter) =>
    matter
      .replace(/^\w+:\w+(?=:\s)/gm, '"$&"')
      .replace(/^[\w-]+: +(?:"(?:\\.|[^"\\])*"|'(?:''|[^'])*')(?= *$)/gm, (field) =>
        field.replaceAll('\n', '\n  '),
      ),
  )
  return strict === text || unlessFaulty(() => new FrontMatter(text)) ? text : strict
}

export function withYamlMatter(text: string): string {
  const as = (convert: (matter: string) => string) => (_: string, matter: string) =>
    `---\n${convert(matter)}---\n`
  return withStrictYaml(text)
    .replace(/^--- *json *\n([\s\S]*?)\n--- *(?:\n|$)/, as(fromJson))
    .replace(/^(?:;;;\n|(?="\w+" *:))((?:.*\n){1,50}?);;; *\n/, as(fromJson))
    .replace(/^--- *(?:js|javascript|node) *\n([\s\S]*?)\n--- *(?:\n|$)/, as(fromScript))
    .replace(
      /^((?:import .*\n|\n)*)export const (?:meta|metadata|frontmatter|post|article) = (\{\n[\s\S]*?\n\}|\{.*\});?\n/,
      (all, imports, script) => as(fromScript)(all, script) + imports,
    )
}
