import { bytesOf, stringOf } from '#base/bytes'
import { loadToml, loadYaml } from '#post/libraries/parsers'
import { messageOf } from '../../base/errors.js'
import type { Problem } from '../../problems/problem.js'
import { lineAt, TextError } from '../text.js'

export interface Split {
  format?: 'yaml' | 'toml'
  matter: string
  /** Where `matter` and `body` begin in the text. */
  matterStart: number
  bodyStart: number
  body: string
}

/** A line such as `title: x`, as against prose after a horizontal rule. */
const LOOKS_LIKE_FIELD = /^[ \t]*["']?[\w-]+["']?[ \t]*[:=]/m

export function splitFrontMatter(text: string): Split {
  const none = { matter: '', matterStart: 0, bodyStart: 0, body: text }
  const opening = /^\s*(---|\+\+\+)[ \t]*(toml|yaml)?[ \t]*\n/.exec(text)
  if (!opening) return none
  const matterStart = opening[0].length
  const rest = text.slice(matterStart)
  const closing = (opening[1] === '---' ? /^(?:---|\.\.\.)[ \t]*(?:\n|$)/m : /^\+\+\+[ \t]*(?:\n|$)/m).exec(
    rest,
  )
  if (!closing) {
    if (!LOOKS_LIKE_FIELD.test(rest.trimStart().split('\n', 1)[0] ?? '')) return none
    throw new TextError(
      { kind: 'endlessMatter', values: { fence: opening[1] as string } },
      lineAt(text, matterStart - 1),
    )
  }
  const matter = rest.slice(0, closing.index)
  if (/^[^#\s]/m.test(matter) && !LOOKS_LIKE_FIELD.test(matter)) return none
  const bodyStart = matterStart + closing.index + closing[0].length
  const format = opening[1] === '+++' || opening[2] === 'toml' ? 'toml' : 'yaml'
  return { format, matter, matterStart, bodyStart, body: text.slice(bodyStart) }
}

/** Every scalar is the text that was written: `1.10` and `No` are not a number and a boolean. */
export type Value = string | Value[] | { [key: string]: Value }

/** A post's front matter. Keys are matched without regard to case. */
export class FrontMatter {
  readonly split: Split
  readonly fields = new Map<string, Value>()

  constructor(private readonly text: string) {
    this.split = splitFrontMatter(text)
    const { format } = this.split
    if (!format) return
    // A piece of a string keeps the whole string in memory. Without this copy, each title would keep its post.
    const matter = stringOf(bytesOf(this.split.matter))
    for (const [key, value] of Object.entries(
      format === 'toml' ? this.readToml(matter) : this.readYaml(matter),
    )) {
      if (this.fields.has(key.toLowerCase())) throw this.error(key, { kind: 'keyTwice', values: { key } })
      if (value !== '' && value !== null) this.fields.set(key.toLowerCase(), value)
    }
  }

  error(key: string, problem: Problem | string): TextError {
    return new TextError(problem, this.lineOf(key))
  }

  /** The line of the file on which a key is given: at the top or, if `nested`, at any depth. */
  lineOf(key: string, nested = false): number {
    const lines = this.split.matter.toLowerCase().split('\n')
    const keysIn = (line: string) => (nested ? line.split(/[:={,.]/) : line.split(/[:=]/, 1))
    const index = lines.findIndex((line) =>
      keysIn(line).some((part) => part.replace(/["']/g, '').trim() === key.toLowerCase()),
    )
    return this.line(Math.max(index, 0) + 1)
  }

  private line(inMatter: number): number {
    return lineAt(this.text, this.split.matterStart) + inMatter - 1
  }

  private readYaml(matter: string): Record<string, Value> {
    const plain = readPlainYaml(matter)
    if (plain) return plain
    const yaml = loadYaml()
    const repaired = matter
      .replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length))
      .replace(/^([\w-]+)[ \t]*:(?:[ \t\u00a0]*)(\S.*?)[ \t]*$(?!\n[ \t]+\S)/gm, (_, key, value) => {
        return `${key}: ${isLiteral(key, value) ? JSON.stringify(literal(value)) : value}`
      })
    const document = yaml.parseDocument(repaired, {
      schema: 'failsafe',
      customTags: ['null'],
      logLevel: 'silent',
    })
    const [error] = document.errors
    if (error) {
      const why = error.message.replace(/ at line \d[\s\S]*/, '')
      throw new TextError({ kind: 'badYaml', values: { why } }, this.line(error.linePos?.[0].line ?? 1))
    }
    try {
      const fields = document.toJS() ?? {}
      if (typeof fields === 'object' && !Array.isArray(fields)) return fields
    } catch (cause) {
      throw new TextError({ kind: 'badYamlValue', values: { why: messageOf(cause) } }, this.line(1))
    }
    throw new TextError({ kind: 'notFields' }, this.line(1))
  }

  private readToml(matter: string): Record<string, Value> {
    const toml = loadToml()
    const asText = (value: unknown): Value => {
      if (value instanceof Date) return value.toISOString()
      if (Array.isArray(value)) return value.map(asText)
      if (typeof value !== 'object' || value === null) return String(value)
      return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, asText(inner)]))
    }
    try {
      const quoted = matter.replace(/^((?:title|slug)\s*=\s*)(\d[\w.]*)\s*$/gim, '$1"$2"')
      return asText(toml.parse(quoted)) as Record<string, Value>
    } catch (error) {
      const why = messageOf(error).replace(/^Invalid TOML document: |\n[\s\S]*/g, '')
      const line = this.line(error instanceof toml.TomlError ? error.line : 1)
      throw new TextError({ kind: 'badToml', values: { why } }, line)
    }
  }
}

const PROSE_KEYS = /^(?:title|subtitle|summary|description|excerpt|name|cover_?alt)$/i
const QUOTED = /^(?:"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'|[|>][+\-\d]*)(?:\s+#.*)?$/

/** Whether to take a value as written where YAML would see syntax, as in `title: Bees: a guide` or `tags: #a`. */
const isLiteral = (key: string, value: string) =>
  PROSE_KEYS.test(key) ? !QUOTED.test(value) : /^tags$/i.test(key) && /^(?:[^["']*[,;]\s*)?#\S/.test(value)

/** A `#` with a space on both sides starts a comment, as in YAML. In "Diary #3" and "Issue # 3" it does not. */
const literal = (value: string) => value.replace(/\s+#\s+[^\d\s].*/, '')

/** Most front matter is single lines with nothing to interpret, and is not worth loading a YAML parser for. */
function readPlainYaml(matter: string): Record<string, Value> | undefined {
  const fields = new Map<string, Value>()
  for (const line of matter.split('\n')) {
    if (line === '') continue
    const [, key, value] = /^([a-zA-Z]+): +(\S.*?) *$/.exec(line) ?? []
    if (!key || !value || fields.has(key)) return undefined
    if (isLiteral(key, value) || /^(?!null$)\w(?:[\w ,./+-]|:\d)*$/i.test(value))
      fields.set(key, literal(value))
    else if (/^"[^"\\]*"$/.test(value)) fields.set(key, value.slice(1, -1))
    else if (/^\[(?!.*\bnull\b)\w+(?:(?:-|,? )\w+)*\]$/i.test(value))
      fields.set(key, value.slice(1, -1).split(', '))
    else if (/^\["[^"\\\p{Cc}]*"(?:, "[^"\\\p{Cc}]*")*\]$/u.test(value)) fields.set(key, JSON.parse(value))
    else return undefined
  }
  return Object.fromEntries(fields)
}
