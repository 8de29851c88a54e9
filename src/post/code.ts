/*
 * Where a Markdown text has code. Comments, holds, template tags and the import all ask here.
 *
 * marked decides, with the extensions that the page has. Its tokens have no positions, and those in a quote or a list
 * have lost their `>` and their indent. But they come in the order of the text, so each is found by its words, going
 * forward. Nothing is parsed until there is a question, and a paragraph only when the question is about it.
 */

import type { Lexer, Token, TokenizerExtension, Tokens } from 'marked'
import { loadFootnotes, loadMarked } from '#post/libraries/parsers'
import { CALLOUT, INLINE_MATH, MATH_BLOCK } from './extensions.js'
import { LIMITS } from './limits.js'
import { ParseBudget } from './parse-budget.js'
import { TextError } from './text.js'

/** An `element` is raw HTML such as `<pre>…</pre>`. One that is `unclosed` runs on, and may be prose about the tag. */
export type CodeKind = 'fence' | 'indented' | 'span' | 'math' | 'element' | 'unclosed'

interface Range {
  start: number
  end: number
}
export interface CodeRange extends Range {
  kind: CodeKind
}
/** A block with no blocks in it. `inline` is the Markdown of a paragraph, a heading or a cell, until it is parsed. */
interface Leaf extends Range {
  inline?: string
  code: CodeRange[]
  html: Range[]
  /** Where the outermost box begins (a quote, an item, a heading or a cell) that ends with this block. */
  lastOf?: number
}

const ELEMENT = /<(\/?)(pre|code|kbd|samp|tt)(?=[\s/>])[^<>]*>/gi
const MAY_HAVE_SPANS = /[`$]|\\[([]|<(?:pre|code|kbd|samp|tt)\b/i
const MAY_HAVE_BLOCKS = /~~~| {4}|\t|\\begin/
/** marked takes the backslash out of `\|` and `\[`, so those part words too. */
const WORD = /[^\s\\|[\]]+|[^\s\\]/g

export class Code {
  private lexer?: Lexer
  private readonly leaves: Leaf[] = []
  private elements: CodeRange[] = []
  private isParsed = false
  private readonly budget: ParseBudget

  /** `dialect` reads what only another engine has, and may give `blocks` with tokens inside. Several parses of one post share a `budget`. */
  constructor(
    private readonly text: string,
    private readonly options: { dialect?: TokenizerExtension; budget?: ParseBudget } = {},
  ) {
    this.budget = options.budget ?? new ParseBudget()
  }

  /** The code that the character at an offset is part of. */
  at(offset: number): CodeRange | undefined {
    this.parse()
    const leaf = around(this.leaves, offset)
    return (leaf && around(this.codeIn(leaf), offset)) ?? around(this.elements, offset)
  }

  /** All the code, in order. Spans are looked for only in the paragraphs that match `about`. */
  ranges(about: RegExp): CodeRange[] {
    this.parse()
    const found = this.leaves.flatMap((leaf) =>
      !leaf.inline || about.test(leaf.inline) ? this.codeIn(leaf) : [],
    )
    return merged([...found, ...this.elements])
  }

  private parse(): void {
    const { text, budget, options } = this
    if (this.isParsed) return
    this.isParsed = true
    if (!MAY_HAVE_SPANS.test(text) && !MAY_HAVE_BLOCKS.test(text)) return
    const { Lexer, Marked } = loadMarked()
    const footnotes = text.includes('[^')
      ? (loadFootnotes()().extensions as TokenizerExtension[]).slice(0, 1)
      : []
    const extensions = [
      MATH_BLOCK,
      INLINE_MATH,
      CALLOUT,
      ...footnotes,
      options.dialect ?? [],
      budget.meter,
    ].flat()
    const lexer = new Lexer(new Marked({ extensions }).defaults)
    const blockTokens = lexer.blockTokens.bind(lexer)
    let depth = 0
    lexer.blockTokens = ((source: string, tokens?: Token[], isClipped?: boolean) => {
      if (++depth > LIMITS.htmlNesting)
        throw new TextError({ kind: 'tooDeep', values: { limit: LIMITS.nesting } })
      budget.read(source)
      const found = blockTokens(source, tokens, isClipped)
      depth--
      return found
    }) as Lexer['blockTokens']
    this.lexer = lexer
    this.addBlocks(lexer.blockTokens(text, lexer.tokens), new Finder(text, 0, budget))
    this.elements = this.findElements()
  }

  private addBlocks(tokens: Tokens.Generic[], finder: Finder): void {
    const addInline = (inline: string, isBox = true) => {
      const range = finder.next(inline)
      this.leaves.push({ ...range, inline, code: [], html: [], lastOf: isBox ? range.start : undefined })
    }
    const addBox = (inner: Token[] = []) => {
      const first = this.leaves.length
      this.addBlocks(inner, finder)
      if (this.leaves.length > first) (this.leaves.at(-1) as Leaf).lastOf = this.leaves[first]?.start
    }
    for (const token of tokens) {
      const { type, raw } = token
      // A quote's and a list's own `raw` is patched together, and may differ from the text.
      if (type === 'blockquote' || type === 'list' || type === 'list_item')
        addBox(token.items ?? token.tokens)
      else if (type === 'blocks') this.addBlocks(token.tokens ?? [], finder)
      else if (type === 'footnote') finder.inside(raw, () => addBox(token.content))
      else if (type === 'callout')
        finder.inside(raw, () => {
          addInline(token.titleText)
          addBox(token.tokens)
        })
      else if (type === 'table')
        finder.inside(raw, () => {
          for (const cell of [token.header, token.rows].flat(2)) addInline(cell.text)
        })
      else if (token.tokens) addInline(token.text, type === 'heading')
      else if (type !== 'footnotes' && type !== 'checkbox') {
        const range = finder.next(raw)
        const kind = type === 'mathBlock' ? 'math' : type === 'code' && (token.codeBlockStyle ?? 'fence')
        this.leaves.push({
          ...range,
          code: kind ? [{ ...range, kind }] : [],
          html: type === 'html' ? [range] : [],
        })
      }
    }
  }

  private codeIn(leaf: Leaf): CodeRange[] {
    const { inline = '' } = leaf
    leaf.inline = undefined
    if (!this.lexer || !(MAY_HAVE_SPANS.test(inline) || inline.includes('</'))) return leaf.code
    const finder = new Finder(this.text.slice(leaf.start, leaf.end), leaf.start, this.budget)
    const add = (tokens: Tokens.Generic[]) => {
      for (const { type, raw, tokens: inner } of tokens) {
        const range = inner ? finder.inside(raw, () => add(inner)) : finder.next(raw)
        if (type === 'html') leaf.html.push(range)
        if (type === 'codespan' || type === 'math')
          leaf.code.push({ ...range, kind: type === 'math' ? type : 'span' })
      }
    }
    this.budget.readParagraph(inline)
    Object.assign(this.lexer.state, { inLink: false, inRawBlock: false })
    add(this.lexer.inlineTokens(inline))
    return leaf.code
  }

  /** As in a browser, an element ends with the paragraph, quote or item that it begins in. Only `<pre>` outlasts a paragraph. */
  private findElements(): CodeRange[] {
    const found: CodeRange[] = []
    const open: { name: string; start: number }[] = []
    const closeFrom = (depth: number, end: number, kind: CodeKind) => {
      for (const { start } of open.splice(depth)) found.push({ start, end, kind })
    }
    for (const leaf of this.leaves) {
      const isParagraph = leaf.inline !== undefined
      if (isParagraph && leaf.inline?.search(ELEMENT) !== -1) this.codeIn(leaf)
      for (const { start, end } of leaf.html) {
        const html = this.text
          .slice(start, end)
          .replace(/<!--[\s\S]*?(?:-->|$)/g, (all) => ' '.repeat(all.length))
        for (const { 0: tag, 1: slash, 2: written = '', index } of html.matchAll(ELEMENT)) {
          const name = written.toLowerCase()
          const depth = open.findLastIndex((element) => element.name === name)
          if (slash && depth >= 0) closeFrom(depth, start + index + tag.length, 'element')
          if (!slash && open.length < LIMITS.htmlNesting) open.push({ name, start: start + index })
        }
      }
      const since = (offset: number) => open.findLastIndex(({ start }) => start < offset) + 1
      if (isParagraph && open[since(leaf.start)]?.name !== 'pre')
        closeFrom(since(leaf.start), leaf.end, 'unclosed')
      if (leaf.lastOf !== undefined) closeFrom(since(leaf.lastOf), leaf.end, 'unclosed')
    }
    closeFrom(0, this.text.length, 'unclosed')
    return merged(found)
  }
}

/** Finds tokens in a text, each after the one before it. `base` is where that text begins in the whole. */
class Finder {
  private cursor = 0

  constructor(
    private readonly text: string,
    private readonly base: number,
    private readonly budget: ParseBudget,
  ) {}

  next(raw: string): Range {
    const whole = raw.trim()
    let start: number | undefined
    for (const [word] of whole.matchAll(WORD)) {
      const at = this.text.indexOf(word, this.cursor)
      if (at < 0) {
        this.budget.search(this.text.length)
        continue
      }
      const isWhole = start === undefined && this.text.startsWith(whole, at)
      start ??= at
      this.cursor = at + (isWhole ? whole : word).length
      if (isWhole) break
    }
    return { start: this.base + (start ?? this.cursor), end: this.base + this.cursor }
  }

  /** Finds a token, and has `findParts` look for its children from its start. */
  inside(raw: string, findParts: () => void): Range {
    const range = this.next(raw)
    this.cursor = range.start - this.base
    findParts()
    this.cursor = Math.max(this.cursor, range.end - this.base)
    return range
  }
}

/** In order, with each range that begins inside another made part of it. */
function merged(ranges: CodeRange[]): CodeRange[] {
  const outer: CodeRange[] = []
  for (const range of ranges.sort((a, b) => a.start - b.start)) {
    const last = outer.at(-1)
    if (last && range.start < last.end) last.end = Math.max(last.end, range.end)
    else outer.push({ ...range })
  }
  return outer
}

function around<T extends Range>(sorted: T[], offset: number): T | undefined {
  let [low, high] = [0, sorted.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if ((sorted[middle] as T).end <= offset) low = middle + 1
    else high = middle
  }
  const range = sorted[low]
  return range && range.start <= offset ? range : undefined
}
