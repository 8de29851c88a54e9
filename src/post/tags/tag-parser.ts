/*
 * Finds the template tags of a text, for publishing and for the import.
 *
 * `scan` reads from left to right, and takes at each place the first syntax that matches. `nest` pairs each opening tag
 * with its closing one, and makes a tree by position. `rewrite` walks the tree, and copies the text between the tags as
 * it is. Nothing that a tag becomes is read again.
 */

export interface Span {
  start: number
  end: number
}

/** One way to write a tag. */
export interface Syntax {
  /**
   * With the flags `d` and `g`. Its groups, all optional, are `name`, `args`, `closing` (this is a closing tag), `alone`
   * (it closes itself) and `inner` (what it holds, if the pattern takes the whole block).
   */
  pattern: RegExp
  /** Opening and closing tags of one family pair up by their names. */
  family?: string
  /** Every block ends with the same tag, such as `{% end %}`. */
  endsAlike?: boolean
  /** For a block whose end no pattern can find. Without an end it is no tag. */
  findEnd?(text: string, opening: RegExpExecArray): Span | undefined
  /** Whether there may be tags in what `inner` or `findEnd` takes. */
  nests?: boolean
  /** Works out what the arguments refer to. */
  fill?(written: string): string
  /** Asked before the table of names. */
  becomes?: Rule
}

export interface ParsedTag extends Span {
  syntax: Syntax
  name: string
  args: Span
  inner?: Span
  role: 'opening' | 'closing' | 'whole'
  children: ParsedTag[]
}

/** A tag, as a rule sees it. */
export interface Tag {
  syntax: Syntax
  name: string
  /** Its arguments. */
  written: string
  /** All of it as it is written, and its three parts. `inner` is `undefined` unless it is a block. */
  source: string
  opening: string
  inner?: string
  closing: string
  /** It closes nothing that was opened. */
  isStray: boolean
  /** The white space before it, if it begins a line. */
  indent?: string
  /** `inner`, with the tags in it converted. */
  content(): string
}

/** A `block` stands between blank lines, as far in as its tag did. */
export type Converted = string | { block: string }
/** `undefined` if the tag has no equivalent. `withheld` if what it holds must not be shown either. */
export type Rule = (tag: Tag) => Converted | { withheld: true } | undefined

const MAX_DEPTH = 100

function tagOf(text: string, syntax: Syntax, match: RegExpExecArray): ParsedTag | undefined {
  const { index: start, groups = {} } = match
  const end = start + match[0].length
  const spanOf = (group: string) => {
    const span = match.indices?.groups?.[group]
    return span && { start: span[0], end: span[1] }
  }
  const closing = syntax.findEnd?.(text, match)
  if (syntax.findEnd && !closing) return undefined
  return {
    syntax,
    start,
    end: closing?.end ?? end,
    name: groups.name ?? '',
    args: spanOf('args') ?? { start: end, end },
    inner: closing ? { start: end, end: closing.start } : spanOf('inner'),
    role: groups.closing ? 'closing' : syntax.family && !groups.alone ? 'opening' : 'whole',
    children: [],
  }
}

/** The tags in the order of the text, not yet paired. None begins at an offset that `skips` takes. */
export function scan(text: string, syntaxes: Syntax[], skips?: (offset: number) => boolean): ParsedTag[] {
  const find = ({ pattern }: Syntax, from: number) => Object.assign(pattern, { lastIndex: from }).exec(text)
  const searches = syntaxes.map((syntax) => ({ syntax, match: find(syntax, 0) }))
  const tags: ParsedTag[] = []
  for (let cursor = 0; ; ) {
    let first: (typeof searches)[number] | undefined
    for (const search of searches) {
      if (search.match && search.match.index < cursor) search.match = find(search.syntax, cursor)
      if (search.match && search.match.index < (first?.match?.index ?? Infinity)) first = search
    }
    if (!first?.match) return tags
    const { syntax, match } = first
    const tag = skips?.(match.index) ? undefined : tagOf(text, syntax, match)
    if (tag) {
      tags.push(tag)
      cursor = syntax.nests && tag.inner ? tag.inner.start : tag.end
    }
    first.match = find(syntax, Math.max(cursor, match.index + 1))
  }
}

function closingsOf(tags: ParsedTag[]): Map<ParsedTag, ParsedTag> {
  const closings = new Map<ParsedTag, ParsedTag>()
  const waiting = new Map<string, ParsedTag[]>()
  for (const tag of tags) {
    const key = `${tag.syntax.family} ${tag.syntax.endsAlike ? '' : tag.name.toLowerCase()}`
    const open = waiting.get(key) ?? []
    waiting.set(key, open)
    if (tag.role === 'opening') open.push(tag)
    const opening = tag.role === 'closing' && open.pop()
    if (opening) closings.set(opening, tag)
  }
  return closings
}

/** The outermost tags. Of two pairs that cross, the later one stays two single tags. */
export function nest(scanned: ParsedTag[]): ParsedTag[] {
  const tags = scanned.toSorted((a, b) => a.start - b.start || b.end - a.end)
  const closings = closingsOf(tags)
  const paired = new Set<ParsedTag>()
  const outermost: ParsedTag[] = []
  const open: ParsedTag[] = []
  for (const tag of tags) {
    while ((open.at(-1)?.end ?? Infinity) <= tag.start) open.pop()
    if (paired.has(tag) || open.length > MAX_DEPTH) continue
    const parent = open.at(-1)
    const room = parent ? parent.inner : { start: 0, end: Infinity }
    if (!room || tag.start < room.start || tag.end > room.end) continue
    const closing = closings.get(tag)
    if (closing && closing.end <= room.end && open.length < MAX_DEPTH) {
      Object.assign(tag, { inner: { start: tag.end, end: closing.start }, end: closing.end })
      paired.add(closing)
    }
    const siblings = parent?.children ?? outermost
    siblings.push(tag)
    open.push(tag)
  }
  return outermost
}

/** The text, or a span of it, with each tag as `convert` has it. */
export function rewrite(
  text: string,
  tags: ParsedTag[],
  convert: (tag: Tag) => Converted,
  within: Span = { start: 0, end: text.length },
): string {
  let [written, done, isAfterBlock] = ['', within.start, false]
  const upTo = (end: number) => {
    const between = text.slice(done, end)
    return isAfterBlock ? between.replace(/^(?:[ \t]*\n)+/, '') : between
  }
  for (const parsed of tags) {
    const tag = viewOf(text, parsed, convert)
    const converted = convert(tag)
    written += upTo(parsed.start)
    isAfterBlock = typeof converted !== 'string'
    if (typeof converted === 'string') written += converted
    else written = `${written.trimEnd()}\n\n${converted.block.replace(/^(?=.)/gm, tag.indent ?? '')}\n\n`
    done = parsed.end
  }
  return written + upTo(within.end)
}

function viewOf(text: string, parsed: ParsedTag, convert: (tag: Tag) => Converted): Tag {
  const { syntax, name, start, end, args, inner, role, children } = parsed
  const written = text.slice(args.start, args.end)
  let lineStart = start
  while (text[lineStart - 1] === ' ' || text[lineStart - 1] === '\t') lineStart--
  let content: string | undefined
  return {
    syntax,
    name,
    written: syntax.fill?.(written) ?? written,
    source: text.slice(start, end),
    opening: text.slice(start, inner?.start ?? end),
    inner: inner && text.slice(inner.start, inner.end),
    closing: text.slice(inner?.end ?? end, end),
    isStray: role === 'closing',
    indent: (text[lineStart - 1] ?? '\n') === '\n' ? text.slice(lineStart, start) : undefined,
    content: () => (content ??= inner ? rewrite(text, children, convert, inner) : ''),
  }
}
