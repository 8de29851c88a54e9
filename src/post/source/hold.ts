/**
 * Decides whether a writer meant to keep a text back. Files, `blog post`, profiles and imports are all checked here.
 * A wrong hold costs a minute and a wrong publish is for good, so a hint such as `[WIP]` in the title is enough.
 */

import type { HoldReason } from '../../problems/problem.js'
import { Code } from '../code.js'
import { lineAt, shorten } from '../text.js'
import { splitList } from './fields.js'
import type { FrontMatter, Value } from './front-matter.js'
import { type FieldPlace, holdsBack, isHoldWord, plainKey } from './hold-fields.js'

export interface Hold {
  /** The writer chose the first three. A `sign`, such as the tag "wip", is our guess, so it never takes a post down. */
  kind: 'draft' | 'scheduled' | 'unfinished' | 'sign'
  line?: number
  reason: HoldReason
  /** Of an unfinished edit: its post is out, and stays so. */
  isPublic?: boolean
}

/** Dropbox in several languages, Nextcloud, Seafile, Syncthing, and the files of `git mergetool`. */
const CONFLICT_COPY =
  /\([^()]*(?:conflict|konflikt|conflit|конфликт|競合|冲突)[^()]*\)|[._-]sync-conflict-\d|[._ -]conflict(?:ed)?[-_ ](?:copy[-_ ]?)?\d{4}|\.(?:orig|bak|theirs|mine|conflict\d*)\.\w+$/i
const MERGE_TOOL_COPY = /[._](?:BACKUP|BASE|LOCAL|REMOTE)[._]\d+\.|~HEAD\b/
const MERGE_MARKER = /^(?:<{7}(?= |$)|>{7}(?= [^\s>]))/gm
/** `draft: true`, in any of the dialects, or a label such as `#draft`, alone on a line and perhaps in a comment. */
const STRAY_LINE =
  /^[ \t{>*-]*(?:<!--|%%)?[ \t]*["']?#?([\p{L}_ -]{2,24}?)["'*]*[ \t]*(?:(?:::?|=|：)[ \t*]*([^\n]{1,30}?))?[ \t*}!]*(?:-->|%%|#[^\n]*)?[ \t]*$/u
const LINES_AT_TOP = 20
const TITLE_LABEL = /^[[(]([^\])]+)[\])]|[[(]([^[(]+)[\])]$|^(\p{Lu}+|Draft)(?::| [-–—] )/u

/** `a.draft.md`, `a (draft).md`, `[draft] a.md`, `DRAFT a.md` and `a_draft.md`. With a hyphen it may be part of a slug. */
const NAME_LABELS = [
  /[._([]([^._()[\]/]+)[)\]]?\.\w+$/,
  /(?:^|\/)[[(]([^)\]/]+)[)\]][^/]*$/,
  /(?:^|[/ _-])(\p{Lu}{3,})[ _.-][^/]*$/u,
]
/** A line such as `DRAFT - do not publish` or `<!-- don't publish yet -->`. */
const NOTE = /^\W*(?:(?:draft|wip)\W+)?(?:please )?(?:do not|don['’]?t) publish(?: this)?(?: yet)?\W*$/i
/** `summary: Hi <!-- note -->`, where YAML takes the note as part of the value. */
const COMMENT_IN_FIELD = /^(?!["']?(?:title|excerpt_separator)\b).*?(?:<!--.*\w.*-->|(?<!\d)%%.*\w.*%%)/

export const sign = (reason: HoldReason, line?: number): Hold => ({ kind: 'sign', line, reason })

/** `path` is the file's place in its author's folder. */
export function findHold(text: string, matter: FrontMatter, path: string): Hold | undefined {
  const code = new Code(matter.split.body)
  return (
    holdInFields(matter) ??
    holdInPath(path) ??
    mergeMarker(text, matter, code) ??
    noPost(text, path) ??
    weakSign(text, matter, code)
  )
}

const isHeldFolder = (name: string): boolean => isHoldWord(name) || / drafts$/i.test(name)

const labelIn = (path: string) => NAME_LABELS.map((pattern) => pattern.exec(path)?.[1] ?? '').find(isHoldWord)

/** Where a file will be once it is ready: `a.md` for `drafts/a.md`, `a.draft.md` or `[WIP] a.md`. */
export function withoutHolds(path: string): string {
  const folders = path.split('/')
  let name = folders.pop() ?? ''
  const label = labelIn(name)
  if (label) {
    const at = name.lastIndexOf(label)
    const before = name.slice(0, at).replace(/[ ._([-]+$/, '')
    name = before + name.slice(at + label.length).replace(before ? /^[)\]]/ : /^[)\] ._-]+/, '')
  }
  return [...folders.filter((folder) => !isHeldFolder(folder)), name].join('/')
}

export function holdInPath(path: string): Hold | undefined {
  const folder = path.split('/').slice(0, -1).find(isHeldFolder)
  if (folder) return sign({ kind: 'heldFolder', values: { folder } })
  if (CONFLICT_COPY.test(path) || MERGE_TOOL_COPY.test(path)) return sign({ kind: 'conflictCopy' })
  const label = labelIn(path)
  return label ? sign({ kind: 'heldName', values: { label } }) : undefined
}

function holdInFields(matter: FrontMatter): Hold | undefined {
  const holds: Hold[] = []
  const isEncrypted = /^(?:true|yes|on|y|1)$/i.test(String(matter.fields.get('members')))
  const visit = (key: string, value: Value, place: FieldPlace) => {
    const tables = [value]
      .flat()
      .filter((item) => typeof item === 'object' && item !== null && !Array.isArray(item))
    if (tables.length > 0) {
      const within = place === 'top' && /^(?:extra|params)$/.test(key) ? 'own' : 'table'
      for (const [inner, innerValue] of tables.flatMap(Object.entries)) visit(inner, innerValue, within)
    } else if (holdsBack(key, value, place)) {
      const isDraft = place === 'top' && /^(?:draft|publish|published|status)$/.test(key)
      // `visibility: members` only repeats what `members: true` does.
      const isForMembers = /member|subscriber/.test(plainKey(key))
      if (
        isEncrypted &&
        !isDraft &&
        key !== 'password' &&
        (isForMembers || /member|paid/.test(`${key} ${value}`))
      )
        return
      const values = { key, value: shorten(String(value), 30), isForMembers }
      holds.push({
        kind: isDraft ? 'draft' : 'sign',
        line: matter.lineOf(key, place !== 'top'),
        reason: key === 'password' ? { kind: 'password' } : { kind: 'flag', values },
      })
    }
  }
  for (const [key, value] of matter.fields) visit(key, value, 'top')
  return holds.find(({ kind }) => kind === 'draft') ?? holds[0]
}

/** In code, a sign is an example. A formula or a `<pre>` with no end is no such place. */
const isExample = (code: Code, offset: number) =>
  !['math', 'unclosed', undefined].includes(code.at(offset)?.kind)

function mergeMarker(text: string, { split }: FrontMatter, code: Code): Hold | undefined {
  if (!text.includes('<<<<<<<') && !text.includes('>>>>>>>')) return undefined
  const marker = [...split.body.matchAll(MERGE_MARKER)].find(({ index }) => !isExample(code, index))
  return marker && sign({ kind: 'mergeMarkers' }, lineAt(text, split.bodyStart + marker.index))
}

/** Obsidian keeps its templates and drawings as Markdown too. */
function noPost(text: string, path: string): Hold | undefined {
  if (/\.excalidraw\.md$/i.test(path)) return sign({ kind: 'drawing' })
  const isTemplate =
    /(?:^|\/)[^/]*templates?\//i.test(path) && /\{\{(?:title|date|time)\b|<%[*_-]? ?tp\./.test(text)
  return isTemplate ? sign({ kind: 'noteTemplate' }) : undefined
}

/** Signs that may be innocent, such as the tag "draft" on a post about beer. `publish: true` overrules them. */
function weakSign(text: string, matter: FrontMatter, code: Code): Hold | undefined {
  const { fields, split } = matter
  if (/^(?:true|yes)$/i.test(String(fields.get('publish')))) return undefined

  let start = 0
  for (const line of split.body.slice(0, 2000).split('\n', LINES_AT_TOP)) {
    const [, key = '', value] = (line.length < 100 && STRAY_LINE.exec(line)) || []
    const isLabel = /#\S|<!--|%%/.test(line) || key === key.toUpperCase()
    const at = start
    start += line.length + 1
    const isFlag = key && (value ? holdsBack(key, value, 'text') : isLabel && isHoldWord(key))
    if (!isFlag && !(line.length < 100 && NOTE.test(line))) continue
    if (!isExample(code, at + line.trimEnd().length - 1))
      return sign(
        { kind: 'flagInText', values: { written: line.trim() } },
        lineAt(text, split.bodyStart + at),
      )
  }

  const comment = split.matter.split('\n').findIndex((line) => COMMENT_IN_FIELD.test(line.slice(0, 500)))
  if (comment >= 0) return sign({ kind: 'commentInField' }, lineAt(text, split.matterStart) + comment)

  for (const key of ['tags', 'tag', 'categories', 'category']) {
    const tags = fields.get(key) ?? []
    const tag = (typeof tags === 'string' ? splitList(tags) : [tags].flat()).find(
      (item) => typeof item === 'string' && isHoldWord(item.replace(/^(?:status|state)\//i, '')),
    )
    if (tag) return sign({ kind: 'heldTag', values: { tag: String(tag) } }, matter.lineOf(key))
  }
  const label = TITLE_LABEL.exec(String(fields.get('title') ?? ''))
    ?.slice(1)
    .find(Boolean)
  return label && isHoldWord(label)
    ? sign({ kind: 'heldTitle', values: { label } }, matter.lineOf('title'))
    : undefined
}
