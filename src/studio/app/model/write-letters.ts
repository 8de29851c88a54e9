/*
 * From letters to a block's text. Markdown's signs mean different things beside different letters, so no way of
 * writing them is trusted: each is read back, and the plainest that gives the same letters is taken. Only the words
 * around the change are written again.
 */
import {
  type Context,
  intoLetters,
  isSpace,
  type Letter,
  linkTo,
  type Mark,
  markIn,
  readRuns,
  shownIn,
} from './letters.js'

export interface Surroundings {
  context: Context
  /** A heading, a title and a cell have one line in the file. */
  kind: 'text' | 'heading' | 'title' | 'cell'
  /** For typing and pasting, in which Markdown's signs keep their meaning. */
  takesMarkdown?: boolean
}

type Way = { signs: 'kept' | 'usual' | 'html'; escapes?: boolean }

const WAYS: Way[] = [
  { signs: 'kept' },
  { signs: 'usual' },
  { signs: 'kept', escapes: true },
  { signs: 'usual', escapes: true },
  { signs: 'html' },
  { signs: 'html', escapes: true },
]
const USUAL: Record<string, string> = { strong: '**', em: '*', del: '~~', mark: '==', code: '`' }
const SIGN = /^[\\*_~`[\]<&!$=]$/
/** The second sign here would begin a tag, whose words readers do not see. A comment stays one, since it may be private. */
const HIDING = /^(?:.<[a-z/?]|\{[%<])/is
/** Ends where a backslash keeps a line from beginning another block. */
const BLOCK_START =
  /^(?:(?=#{1,6}(?:\s|$)|[-+*](?:\s|$)|>|```[^`]*$|~~~|:::|\[[ xX]\] |(?:=+|-+|(?:[-_*] *){3,}|[: ]*[-|][-|: ]*)\s*$)|\d{1,9}(?=[.)](?:\s|$))|\[\^[^\]]*\](?=:)|\[[^\]]*\](?=:\s*\S*\s*(?:["'(].*)?$))/

export const markOf = (kind: string): Mark => ({
  kind,
  open: USUAL[kind] ?? `<${kind}>`,
  close: USUAL[kind] ?? `</${kind}>`,
})
const keyOf = ({ kind, href = '' }: Mark) => `${kind} ${href}`
const isBlank = (each?: Letter) => each?.kind === 'break' || /^\s$/.test(each?.shown ?? '')
const endsLine = (each?: Letter) => !!each?.raw.endsWith('\n')

class Writer {
  /** Where each letter ends. */
  readonly ends: number[] = []

  constructor(
    public text: string,
    private readonly way: Way,
    private readonly around: Surroundings,
  ) {}

  private signsOf(mark: Mark, letters: Letter[]): [string, string] {
    const { kind, open, close, href } = mark
    const usual = USUAL[kind]
    if (this.way.signs === 'kept') return [open, close]
    if (!usual) return href && !/\)$|^<\//.test(close) ? ['[', linkTo(href).close] : [open, close]
    if (this.way.signs === 'html') return [`<${kind}>`, `</${kind}>`]
    const code = kind === 'code' ? shownIn(letters) : ''
    const ticks = Math.max(0, ...(code.match(/`+/g) ?? []).map(({ length }) => length))
    return ticks ? [`${'`'.repeat(ticks + 1)} `, ` ${'`'.repeat(ticks + 1)}`] : [usual, usual]
  }

  private rawOf(each: Letter, isCode: boolean, next?: Letter): string {
    const { kind, raw, shown } = each
    const isOneLine = this.around.kind !== 'text'
    if (kind === 'soft') return isOneLine ? ' ' : raw
    // Spaces end a line only if a word is before them.
    if (kind === 'break')
      return isOneLine && endsLine(each) ? '<br>' : raw[0] === ' ' && !/\S$/.test(this.text) ? '\\\n' : raw
    if (this.around.kind === 'cell' && shown === '|') return '\\|'
    if (isCode) return shown
    const around = `${this.text.at(-1) ?? ' '}${raw}${next?.raw ?? ''}`
    if (kind === 'plain' && !markIn(each, 'url') && HIDING.test(around)) return `\\${raw}`
    const isComment = around.includes('<!')
    const escapes =
      this.way.escapes && kind === 'plain' && SIGN.test(raw) && !isComment && !markIn(each, 'url')
    // Brackets that are both escaped may be a formula.
    return !escapes ? raw : raw === ']' ? '&#93;' : `\\${raw}`
  }

  /** The mark that goes on for longest is outermost, and code is innermost. */
  write(letters: Letter[], open: string[] = [], isCode = false): void {
    for (let at = 0; at < letters.length; ) {
      const first = letters[at] as Letter
      const runs = first.marks
        .filter((mark) => mark.kind !== 'url' && !open.includes(keyOf(mark)))
        .map((mark) => {
          // No sign of emphasis may stand beside a space.
          const hugs = mark.kind in USUAL && mark.kind !== 'code' && !mark.open.startsWith('<')
          const within = (each?: Letter) => each?.marks.some((other) => keyOf(other) === keyOf(mark))
          let end = at
          while (within(letters[end])) end++
          while (end > at && (hugs ? isBlank(letters[end - 1]) : letters[end - 1]?.kind === 'break')) end--
          const isNothing = hugs ? isBlank(first) : mark.kind === 'a' && letters.slice(at, end).every(isBlank)
          return { mark, end: isNothing ? at : end }
        })
        .filter(({ end }) => end > at)
      const outer = runs.filter(({ mark }) => mark.kind !== 'code')
      const [run] = outer.length > 0 ? outer.sort((a, b) => b.end - a.end) : runs
      if (!run) {
        this.text += this.rawOf(first, isCode, letters[at + 1])
        this.ends.push(this.text.length)
        at++
        continue
      }
      const { mark } = run
      const isMarkedFurther = (each: Letter, i: number) =>
        i > at &&
        each.marks.some(
          (other) => !['code', 'url'].includes(other.kind) && !open.includes(keyOf(other)) && !isBlank(each),
        )
      const cut = mark.kind === 'code' ? letters.findIndex(isMarkedFurther) : -1
      const inside = letters.slice(at, cut < 0 ? run.end : Math.min(cut, run.end))
      const [before, after] = this.signsOf(mark, inside)
      this.text += before
      this.write(inside, [...open, keyOf(mark)], before.startsWith('`'))
      this.text += after
      at += inside.length
    }
  }

  private escapeAt(at: number): void {
    this.text = `${this.text.slice(0, at)}\\${this.text.slice(at)}`
    for (const [i, end] of this.ends.entries()) if (end > at) this.ends[i] = end + 1
  }

  /** Looks at the lines that have a part between `from` and `to`. */
  guardLines(from: number, to: number): void {
    const { kind } = this.around
    const closing = kind === 'heading' ? this.text.search(/(?<=^|\s)#+\s*$/) : -1
    if (closing >= 0) this.escapeAt(closing)
    if (kind !== 'text') return
    for (const { 0: line, index } of [...this.text.matchAll(/^.+$/gm)].reverse()) {
      const found = index <= to && index + line.length >= from && BLOCK_START.exec(line)
      if (found) this.escapeAt(index + found[0].length)
    }
  }
}

/** A text cannot begin with an empty line, and a line can neither begin with a space nor end with two. */
function isDropped(letters: Letter[], at: number, before: Letter | undefined): boolean {
  if (!isSpace(letters[at])) return !before && letters[at]?.kind === 'break'
  if (!before || endsLine(before)) return true
  let next = at
  while (letters[next]?.kind === 'plain' && isSpace(letters[next])) next++
  return next > at && isSpace(before) && (letters[next]?.kind ?? 'soft') === 'soft'
}

const meaningOf = (each: Letter) =>
  isBlank(each)
    ? each.shown
    : `${each.picture?.href ?? each.shown} ${[...new Set(each.marks.filter(({ kind }) => kind !== 'url').map(({ kind }) => kind))].sort()}`

/** Whether signs have become marks, and none has come to be shown. */
function hasTakenSigns(read: Letter[], meant: Letter[]): boolean {
  const shown = shownIn(meant)
  let at = 0
  const isPartOfIt = read
    .flatMap((each) => (each.kind === 'wiki' || each.raw.startsWith('&') ? [] : [...each.shown]))
    .every((sign) => {
      at = shown.indexOf(sign, at) + 1
      return at > 0
    })
  const escapesIn = (letters: Letter[]) => letters.filter(({ kind }) => kind === 'escape').length
  return read.length < meant.length && isPartOfIt && escapesIn(read) <= escapesIn(meant)
}

/** `old` are the letters of `text`. `placeOf` finds a place between the `wanted` letters among those that are read. */
export function writeLetters(text: string, old: Letter[], wanted: Letter[], around: Surroundings) {
  let [same, sameAfter] = [0, 0]
  const most = Math.min(old.length, wanted.length)
  while (same < most && old[same] === wanted[same]) same++
  while (sameAfter < most - same && old.at(-1 - sameAfter) === wanted.at(-1 - sameAfter)) sameAfter++
  const isSeam = (each?: Letter, word?: Letter) =>
    isSpace(each) && each?.marks.length === 0 && word !== undefined && !isBlank(word)
  while (same > 0 && !(isSeam(old[same - 1], old[same]) && old[same] === wanted[same])) same--
  while (
    sameAfter > 0 &&
    !(
      isSeam(old.at(-sameAfter), old.at(-1 - sameAfter)) &&
      old.at(-1 - sameAfter) === wanted.at(-1 - sameAfter)
    )
  )
    sameAfter--

  function attempt(way: Way, head: number, rest: number) {
    const [last, next] = [old[head - 1], rest > 0 ? old.at(-rest) : undefined]
    const middle: Letter[] = []
    const counts = [0]
    for (let at = head; at < wanted.length - rest; at++) {
      const each = wanted[at] as Letter
      const isLastEnd = each.kind === 'soft' && wanted.slice(at + 1).every(isSpace)
      if (!isDropped(wanted, at, middle.at(-1) ?? last) && !(isLastEnd && isSpace(middle.at(-1))))
        middle.push(isLastEnd ? { ...each, kind: 'plain', raw: ' ' } : each)
      counts.push(middle.length)
    }
    const writer = new Writer(last ? text.slice(0, last.at + last.raw.length) : '', way, around)
    const from = writer.text.length
    writer.write(middle)
    const to = writer.text.length
    writer.text += next ? text.slice(next.at) : ''
    writer.guardLines(from, to)
    const letters = intoLetters(readRuns(writer.text, around.context, around.kind === 'cell'))
    const meant = [...old.slice(0, head), ...middle, ...old.slice(old.length - rest)]
    const isSame =
      letters.length === meant.length &&
      letters.every((each, i) => meaningOf(each) === meaningOf(meant[i] as Letter))
    const isGood = isSame || (!!around.takesMarkdown && !way.escapes && hasTakenSigns(letters, meant))
    function placeOf(place: number): number {
      if (place > wanted.length - rest) return letters.length - (wanted.length - place)
      const count = counts[place - head] ?? 0
      if (isSame || count === 0) return Math.min(place, head) + count
      return letters.filter(({ at }) => at < (writer.ends[count - 1] ?? 0)).length
    }
    return { text: writer.text, letters, placeOf, isGood }
  }

  for (const [head, rest] of [
    [same, sameAfter],
    [0, 0],
  ] as const)
    for (const way of WAYS) {
      const written = attempt(way, head, rest)
      if (written.isGood) return written
    }
  return attempt({ signs: 'html', escapes: true }, same, sameAfter)
}
