/*
 * Finds the comments in a post's Markdown. A comment is one only if its start and its end are both beyond doubt, since
 * a wrong cut loses the writer's words and a missed one publishes a note for good. The search stops at the first doubt.
 */

import { Code } from './code.js'
import { MAY_HAVE_COMMENTS, MORE_MARKER, SYNTAXES, type Syntax } from './comment-syntaxes.js'
import { ParseBudget } from './parse-budget.js'
import { judgePercents } from './percent-marks.js'

/** The reasons to hold a post, as problems/holds.ts words them. */
export type Doubt = 'unclearComment' | 'unclearPercents' | 'commentOrCode' | 'hidingTag'

export interface Comment {
  start: number
  end: number
}

/** The offset of a comment's end, or else why there is none. */
type Verdict = number | 'text' | Doubt

const NAMED = Object.entries<Syntax>(SYNTAXES)
const OPENING = new RegExp(NAMED.map(([name, { open }]) => `(?<${name}>${open})`).join('|'), 'gm')
/** These hide no words. */
const MARKER = new RegExp(`^(?:<!--\\s*-->|${MORE_MARKER.source})$`, 'i')
const BLANK_LINE = /\n[ \t>]*\n/
const count = (text: string, pattern: RegExp) => text.match(pattern)?.length ?? 0
const leavesCodeOpen = (text: string) => count(text, /(?<!\\)`+|^[ \t>]*~~~+/gm) % 2 === 1

export function findComments(text: string): { comments: Comment[]; doubt?: { kind: Doubt; at: number } } {
  const comments: Comment[] = []
  if (!MAY_HAVE_COMMENTS.test(text)) return { comments }
  const reader = new CommentReader(text)
  for (let from = 0, found = reader.next(OPENING, 0); found; found = reader.next(OPENING, from)) {
    const { 0: opening, index: start, groups = {} } = found
    const [, syntax] = NAMED.find(([name]) => groups[name]) as [string, Syntax]
    const end = reader.judge(syntax, start, opening)
    from = typeof end === 'number' ? end : start + opening.length
    if (end === 'text') continue
    if (typeof end === 'string') return { comments, doubt: { kind: end, at: start } }
    if (MARKER.test(text.slice(start, end))) continue
    comments.push({ start, end })
    reader.forget(comments)
  }
  return { comments }
}

class CommentReader {
  private readonly budget = new ParseBudget()
  private code: Code
  /** How many characters before the place of reading are left out of the text that `code` has parsed. */
  private removed = 0
  private hasPercentsAsText = false
  private readonly ahead = new Map<string, { from: number; found: RegExpExecArray | null }>()

  constructor(private readonly text: string) {
    this.code = new Code(text, { budget: this.budget })
  }

  /** The first match from an offset on. It is remembered, or each of 10,000 `{# ` would search to the end. */
  next(pattern: RegExp | string, from: number): RegExpExecArray | null {
    const last = this.ahead.get(String(pattern))
    if (last && last.from <= from && (!last.found || last.found.index >= from)) return last.found
    const found = Object.assign(new RegExp(pattern, 'gm'), { lastIndex: from }).exec(this.text)
    this.ahead.set(String(pattern), { from, found })
    return found
  }

  judge(syntax: Syntax, start: number, opening: string): Verdict {
    const kind = this.kindAt(start)
    // A browser hides an HTML comment inside <pre> too.
    const isHidden = syntax === SYNTAXES.html && (kind === 'element' || kind === 'unclosed')
    if (kind && !isHidden && kind !== 'math' && kind !== 'unclosed') return 'text'
    if (this.text[start - 1] === '\\') return 'text'
    const end =
      syntax === SYNTAXES.obsidian
        ? this.endOfPercents(start)
        : syntax === SYNTAXES.definition
          ? this.endOfDefinition(start + opening.length)
          : this.endOfPair(syntax, start, opening)
    if (typeof end !== 'number')
      return kind && !isHidden && (kind === 'math' || end === 'text') ? 'text' : end
    if (syntax.isGuess) return 'hidingTag'
    return kind && !isHidden ? 'commentOrCode' : end
  }

  /** Parses again if the last comment has misled marked about what follows, as the backtick of `%% it`s %%` does. */
  forget(comments: Comment[]): void {
    const { text } = this
    const { start, end } = comments.at(-1) as Comment
    const isHtmlBlock = text.startsWith('<!--', start) && this.startsLine(start)
    const misleads = isHtmlBlock
      ? !this.endsLine(end) || text.indexOf('-->', start) + 3 < end
      : /[`$<]|\n[ \t>]*[^\p{L}\s%]/u.test(text.slice(start + 1, end))
    if (!misleads) return
    const before = comments.map((comment, i) => text.slice(comments[i - 1]?.end ?? 0, comment.start)).join('')
    this.budget.search(text.length + 200 * comments.length)
    this.removed = end - before.length
    this.code = new Code(before + text.slice(end), { budget: this.budget })
  }

  private endOfPercents(start: number): Verdict {
    const next = this.next('%%', start + 2)?.index
    const judge = (partner?: number) => judgePercents(this.text, start, partner, !this.hasPercentsAsText)
    // In "Use %%time, or `x%%`" the second mark has no say.
    const isAlone = next !== undefined && this.kindAt(next) && judge() === 'text'
    const isRule =
      this.text[start - 1] === '%' && this.text.startsWith('%%', start - 2) && this.hasPercentsAsText
    const verdict = isAlone || isRule ? 'text' : judge(next)
    this.hasPercentsAsText ||= verdict === 'text'
    if (verdict === 'text') return verdict
    return verdict === 'comment' && next && !this.endsInCode(start, next + 2) ? next + 2 : 'unclearPercents'
  }

  /** With brackets or quotes it ends on the line where they close. Without, it ends with its own line. */
  private endOfDefinition(from: number): Verdict {
    const limit = this.next(`${BLANK_LINE.source}|${SYNTAXES.definition.open}`, from)?.index
    const paragraph = this.text.slice(from, limit)
    const [, opener] = /^[ \t]*(?:\n[ \t>]*)?([("'])/.exec(paragraph) ?? []
    const lines = paragraph.split('\n')
    if (!opener) return from + (lines[0] as string).length
    const closer = opener === '(' ? ')' : opener
    // The apostrophe of "it's" is no quote.
    const marks = (line: string, mark: string) =>
      count(line, new RegExp(`(?<!\\\\)(?!(?<=\\w)'\\w)[${mark}]`, 'g'))
    let [end, opened, closed] = [from - 1, 0, 0]
    const isOpen = () => opened === 0 || (opener === '(' ? opened > closed : opened % 2 === 1)
    for (const [i, line] of lines.entries()) {
      end += line.length + 1
      opened += marks(line, opener)
      closed += marks(line, closer)
      if (isOpen()) continue
      // "(fine :)" may go on in the next line, with "and more)".
      const rest = lines.slice(i + 1).join('\n')
      const isOver = opener === '(' ? marks(rest, ')') > marks(rest, '(') : marks(rest, closer) % 2 === 1
      const goesOn = isOver && lines.slice(i + 1).some((later) => later.trimEnd().endsWith(closer))
      return line.trimEnd().endsWith(closer) && !goesOn ? end : 'unclearComment'
    }
    return 'unclearComment'
  }

  private endOfPair(syntax: Syntax, start: number, opening: string): Verdict {
    const close = syntax.close.replace('$1', new RegExp(syntax.open).exec(opening)?.[1] ?? '')
    const closing = this.next(close, start + opening.length)
    if (!closing) return syntax.mayBeText ? 'text' : 'unclearComment'
    const end = closing.index + closing[0].length
    const comment = this.text.slice(start, end)
    const nextOpening = this.next(syntax.open, start + opening.length)?.index ?? this.text.length
    if (syntax.isGuess || MARKER.test(comment)) return end
    // Comments do not nest. And one that begins in a sentence and outruns its paragraph may be prose about comments.
    if (nextOpening < end || (!this.startsLine(start) && BLANK_LINE.test(comment))) return 'unclearComment'
    return this.pastArrows({ start, end }, close, nextOpening)
  }

  /** The first `-->` may be an arrow in a diagram. Any further one before the next comment tells. */
  private pastArrows({ start, end }: Comment, close: string, limit: number): Verdict {
    const comment = this.text.slice(start, end)
    const isBlock = this.startsLine(start) && comment.includes('\n')
    const hasOpenCode = leavesCodeOpen(comment)
    // Most likely the end, unless a closing follows that can be nothing else.
    const looksFinished = this.endsLine(end) && (!isBlock || this.standsAlone(comment.length + start, close))
    const paragraphEnd = this.next(BLANK_LINE, end)?.index ?? limit
    let [allAreArrows, isDoubtful] = [isBlock && !looksFinished && !this.standsFirst(end, close), false]
    for (
      let found = this.next(close, end);
      found && found.index < limit;
      found = this.next(close, found.index + 1)
    ) {
      const after = found.index + found[0].length
      const kind = this.kindAt(found.index)
      if (!hasOpenCode && kind && kind !== 'indented' && kind !== 'unclosed') continue
      if (this.standsAlone(after, close))
        return allAreArrows && !this.endsInCode(start, after) ? after : 'unclearComment'
      const isNear = found.index < paragraphEnd
      isDoubtful ||= this.endsLine(after)
        ? !looksFinished || isNear
        : !this.endsLine(end) && (isBlock || isNear)
      allAreArrows &&= !this.endsLine(after)
    }
    return isDoubtful || this.endsInCode(start, end) ? 'unclearComment' : end
  }

  /** Whether a backtick or a fence in the comment has its partner after it, as in: Open with <!-- and close with `-->`. */
  private endsInCode(start: number, end: number): boolean {
    if (!leavesCodeOpen(this.text.slice(start, end))) return false
    this.budget.read(this.text)
    return leavesCodeOpen(this.text.slice(end))
  }

  private kindAt(offset: number) {
    return this.code.at(offset - this.removed)?.kind
  }

  private lineBefore(offset: number): string {
    const before = this.text.slice(Math.max(0, offset - 100), offset)
    return before.slice(before.lastIndexOf('\n') + 1)
  }

  private startsLine(offset: number): boolean {
    return /^[ \t>]*$/.test(this.lineBefore(offset))
  }

  private endsLine(offset: number): boolean {
    return /^[ \t]*(?:\n|$)/.test(this.text.slice(offset, offset + 100))
  }

  /** Whether the closing that ends at an offset is the first thing on its line, or follows only a fence. */
  private standsFirst(end: number, close: string): boolean {
    return new RegExp(`^[ \\t>]*(?:(?:\`{3,}|~{3,}) *)?(?:${close})$`).test(this.lineBefore(end))
  }

  private standsAlone(end: number, close: string): boolean {
    return this.standsFirst(end, close) && this.endsLine(end)
  }
}
