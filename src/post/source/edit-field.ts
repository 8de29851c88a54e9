/*
 * Writes front matter, and leaves the rest of a text as it is.
 *
 * A field that is there keeps its style: `title: 'Old' # why` becomes `title: 'New' # why`. There are too many styles
 * to parse them all. So several spellings are tried, from the smallest change to a new line, and the first is taken
 * that reads back as the wanted value with every other field as it was.
 */
import { unlessFaulty } from '../../base/errors.js'
import { oneLine, TextError } from '../text.js'
import { splitList } from './fields.js'
import { FrontMatter, splitFrontMatter, type Value } from './front-matter.js'

export type FieldValue = string | string[] | boolean

/** A field as it stands. In `tags: # why\n  - a\n`, the label is `tags: `, the value `# why`, and `more` the second line. */
interface Written {
  start: number
  end: number
  label: string
  value: string
  more: string
}

const HARMLESS = /^[\p{L}\p{N}\p{M} ,.!?-]*$/u
const QUOTED = /^(?:"(?:[^"\\]|\\.)*"|'(?:[^']|'')*')/

/** A field that is absent gets an empty place: at the end or, in TOML, at the top, where no [table] can claim it. */
function find(text: string, key: string): Written & { isToml: boolean } {
  const { format, matter, matterStart } = splitFrontMatter(text)
  const isToml = format === 'toml'
  const top = isToml ? (matter.split(/^\[/m, 1)[0] ?? '') : matter
  const further = isToml ? '[ \\t\\]"\'].*\\n' : '(?:[ \\t]*\\n)*[ \\t\\]-].*\\n'
  const found = new RegExp(`^(["']?${key}["']?[ \\t]*[:=][ \\t]*)(.*)\\n((?:${further})*)`, 'im').exec(top)
  const [all = '', label = key + (isToml ? ' = ' : ': '), value = '', more = ''] = found ?? []
  const start = matterStart + (found?.index ?? (isToml ? 0 : matter.length))
  return { start, end: start + all.length, label, value, more, isToml }
}

/** `spelling` is what follows the label, with its line end. An empty one removes the field. */
function put(text: string, { start, end, label, value }: Written, spelling: string): string {
  const space = /[ \t]$/.test(label) || value !== '' || spelling.startsWith('\n') ? '' : ' '
  return text.slice(0, start) + (spelling && label + space + spelling) + text.slice(end)
}

/** In the quotes of `like`, or in none if every YAML reader would take it as it is. */
function quoted(text: string, like: string, isToml: boolean): string {
  if (like.startsWith("'") && !(isToml && text.includes("'"))) return `'${text.replaceAll("'", "''")}'`
  const isDate = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d\S*)?$/.test(text)
  const isPlain =
    /^\p{L}[\p{L}\p{N}\p{M} ./_-]*(?<! )$/u.test(text) &&
    !/^(?:true|false|yes|no|on|off|null|y|n)$/i.test(text)
  return !like.startsWith('"') && (isDate || (isPlain && !isToml)) ? text : JSON.stringify(text)
}

/** Replaces only the words that differ, so a title that is folded over two lines stays folded. */
function* smallestChanges(written: string, before: string, after: string): Generator<string> {
  const [old, now] = [before, after].map((text) => text.split(/(?<=[ ,])|(?=[ ,])/)) as [string[], string[]]
  while (old.length > 1 && now.length > 1 && old[0] === now[0]) for (const words of [old, now]) words.shift()
  while (old.length > 1 && now.length > 1 && old.at(-1) === now.at(-1))
    for (const words of [old, now]) words.pop()
  const [gone, added] = [old.join(''), now.join('')]
  const fresh = [...added].filter((character) => !gone.includes(character)).join('')
  if (
    gone === '' ||
    !HARMLESS.test(fresh) ||
    !/^[\p{L}\p{N}]/u.test(after) ||
    /^(?:true|false|yes|no|on|off|null|[\d.]+)$/i.test(after)
  )
    return
  for (
    let at = written.indexOf(gone), tries = 0;
    at >= 0 && tries < 50;
    at = written.indexOf(gone, at + 1), tries++
  )
    yield written.slice(0, at) + added + written.slice(at + gone.length)
}

function* listSpellings({ value, more }: Written, items: string[], isToml: boolean): Generator<string> {
  const lines = more.match(/^[ \t]*- .*\n/gm)
  if (lines) {
    const [, dash = '', first = ''] = /^([ \t]*- +)(.*)/.exec(lines[0]) ?? []
    const lineOf = (item: string) =>
      lines.find((line) => line.replace(/^[ \t]*- +["']?|["']?\s*(?: #.*)?\n/g, '') === item) ??
      `${dash}${quoted(item, first, false)}\n`
    yield `${value}\n${items.map(lineOf).join('')}`
  }
  const [, space = '', inner = '', rest = ''] = /^\[( *)(.*?) *\](\s*(?:#.*)?)$/.exec(value) ?? []
  if (value !== '' && !value.startsWith('[')) yield `${quoted(items.join(', '), value, isToml)}\n`
  const comma = /,(?! )/.test(inner) ? ',' : ', '
  yield `[${space}${items.map((item) => quoted(item, inner, isToml)).join(comma)}${space}]${rest}\n`
}

function* spellings(
  written: Written,
  before: FieldValue | undefined,
  wanted: FieldValue,
  isToml: boolean,
): Generator<string> {
  const { value, more } = written
  if (typeof wanted !== 'boolean' && before)
    yield* smallestChanges(`${value}\n${more}`, [before].flat().join(', '), [wanted].flat().join(', '))
  if (Array.isArray(wanted)) return yield* listSpellings(written, wanted, isToml)
  const text = typeof wanted === 'boolean' ? String(wanted) : quoted(wanted, value, isToml)
  const comment = /\s+#.*/.exec(value.replace(QUOTED, ''))?.[0] ?? ''
  if (!String(before).includes(comment.trim())) yield `${text}${comment}\n`
  yield `${text}\n`
}

/** A field as an editor shows it. `undefined` if it is absent, or is a table. */
export function fieldAs<T extends FieldValue>(
  fields: Map<string, Value>,
  key: string,
  like: T,
): T | undefined {
  const value = fields.get(key)
  if (typeof like === 'boolean') return /^(?:true|yes|on|y|1)$/i.test(String(value)) as T
  if (typeof like === 'string') return typeof value === 'string' ? (oneLine(value) as T) : undefined
  const items = typeof value === 'string' ? splitList(value) : value
  return Array.isArray(items) && items.every((item) => typeof item === 'string') ? (items as T) : undefined
}

/** An empty value removes the field. `key` is in lower case. */
export function editField(text: string, key: string, wanted: FieldValue): string {
  const { split, fields } = new FrontMatter(text)
  const isEmpty = wanted === false || (wanted !== true && wanted.length === 0)
  if (!split.format) return isEmpty ? text : editField(`---\n---\n${text}`, key, wanted)
  const before = fieldAs(fields, key, wanted)
  if (String(before ?? '') === String(wanted)) return text

  const written = find(text, key)
  const { isToml } = written
  const others = (all: Map<string, Value>) => JSON.stringify([...all].filter(([name]) => name !== key))
  const isTable = fields.has(key) && before === undefined
  for (const spelling of isTable ? [] : isEmpty ? [''] : spellings(written, before, wanted, isToml)) {
    const edited = put(text, written, spelling)
    const after = unlessFaulty(() => new FrontMatter(edited).fields)
    // TOML gives a date back in a spelling of its own.
    const isRight =
      after &&
      (isEmpty ||
        (isToml && /date$/.test(key)) ||
        JSON.stringify(fieldAs(after, key, wanted)) === JSON.stringify(wanted))
    if (isRight && others(after) === others(fields)) return edited
  }
  throw new TextError({ kind: 'fixedField', values: { key } })
}

/** How Waggle spells a value of its own. This must not change: a teaser's address depends on its bytes. */
function fresh(key: string, value: FieldValue, isToml: boolean): string {
  if (isToml || typeof value === 'boolean') return JSON.stringify(value)
  if (Array.isArray(value)) return `[${value.map((item) => fresh('', item, false)).join(', ')}]`
  const isDate = key === 'date' || key === 'updated' || key === 'withdrawn'
  return isDate ? value : quoted(value, /^[a-z][\w .-]*$/i.test(value) ? '' : '"', false)
}

/** Sets fields, adding front matter if there is none. One that cannot be edited in its own style is written anew. */
export function withFields(text: string, fields: Record<string, FieldValue | undefined>): string {
  const { format } = splitFrontMatter(text)
  const entries = Object.entries(fields)
  let result = format ? text : `---\n---\n${text && `\n${text}`}`
  // In TOML each new field goes above the last one.
  for (const [key, value] of format === 'toml' ? entries.reverse() : entries) {
    if (value === undefined) continue
    const written = find(result, key)
    const edited = written.end > written.start && unlessFaulty(() => editField(result, key, value))
    result = edited || put(result, written, `${fresh(key, value, written.isToml)}\n`)
  }
  return result
}

/** Works even on front matter that never ends, so that the post is still a draft once that is repaired. */
export const asDraft = (text: string): string =>
  unlessFaulty(() => withFields(text, { draft: true })) ??
  text.replace(
    /^\s*(?:---|\+\+\+).*\n/,
    (opening) => opening + (/\+|toml/.test(opening) ? 'draft = true\n' : 'draft: true\n'),
  )
