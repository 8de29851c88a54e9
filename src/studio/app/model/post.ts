/** The open text as blocks and letters, kept in step with the editor's state. */

import { ensureSyntaxTree, syntaxTree } from '@codemirror/language'
import { type EditorState, StateEffect, StateField } from '@codemirror/state'
import { Lexer } from 'marked'
import { decodeEntities } from '#post/libraries/page-entities'
import { CJK } from '../../../post/render/inline-dialects.js'
import { type Block, isProse, isWhole, noteOf, offsetIn, type Placed, positionIn } from './blocks.js'
import { type Field, fieldsOf } from './cells.js'
import { type Context, intoLetters, type Letter, letter, type Mark, readRuns } from './letters.js'
import { readBlocks } from './read-blocks.js'
import { blockLanguage } from './syntax.js'

/** A place for the cursor: before the letter `at`, in a field of the block `index`. */
export interface Spot {
  index: number
  field: number
  at: number
}

export function runsIn(block: Block, { from, to }: Field, context: Context): Letter[] {
  const text = block.text.slice(from, to)
  if (isProse(block) || block.kind === 'table') return readRuns(text, context, block.kind === 'table')
  if (block.kind === 'figure') {
    const caption = decodeEntities(block.tail.replace(/<br ?\/?>/g, ' ').replace(/<[^>]*>/g, '')).trim()
    return readRuns(text, context).map((each) => ({
      ...each,
      picture: each.picture && { ...each.picture, caption },
    }))
  }
  return [{ ...letter(text, [], isWhole(block) ? 'whole' : 'plain'), at: 0 }]
}

const definitionsIn = (blocks: readonly Block[]) =>
  blocks
    .filter(({ kind, text }) => kind === 'source' && text.startsWith('['))
    .map(({ text }) => text)
    .join('\n')
const notesIn = (blocks: readonly Block[]) => blocks.map(noteOf).filter((label) => label !== undefined)

const hasCjk = (blocks: readonly Block[]) => blocks.some(({ text }) => CJK.test(text))

export const contextOf = (blocks: readonly Block[]): Context => ({
  links: Lexer.lex(definitionsIn(blocks)).links as Context['links'],
  notes: new Set(notesIn(blocks)),
  isCjk: hasCjk(blocks),
})

export class Post {
  readonly blocks: Placed[]
  /** The parser works in the background, and may not have come to the end. */
  readonly isWhole: boolean
  /** The same object for as long as it says the same. */
  readonly context: Context
  private readonly contextKey: string
  private readonly runs: WeakMap<Block, Letter[][]>
  /** For the items of a long list, which are all read anew when one of them changes. */
  private readonly runsByText: Map<string, Letter[][]>

  constructor(state: EditorState, before?: Post) {
    this.blocks = readBlocks(state.doc, syntaxTree(state))
    this.isWhole = syntaxTree(state).length >= state.doc.length
    this.contextKey = `${definitionsIn(this.blocks)} ${[...new Set(notesIn(this.blocks))]} ${hasCjk(this.blocks)}`
    const same = before?.contextKey === this.contextKey ? before : undefined
    this.context = same?.context ?? contextOf(this.blocks)
    this.runs = same?.runs ?? new WeakMap()
    this.runsByText =
      same && same.runsByText.size < 2 * this.blocks.length + 100 ? same.runsByText : new Map()
  }

  /** For each of its fields. */
  runsOf({ was }: Placed): Letter[][] {
    const known = this.runs.get(was)
    if (known) return known
    const key = `${was.kind} ${was.tail} ${was.text}`
    const runs = this.runsByText.get(key) ?? fieldsOf(was).map((field) => runsIn(was, field, this.context))
    this.runsByText.set(key, runs)
    this.runs.set(was, runs)
    return runs
  }

  blockAt(position: number): number {
    return Math.max(
      0,
      this.blocks.findLastIndex(({ start }) => start <= position),
    )
  }

  lettersAt({ index, field }: Spot): Letter[] {
    return intoLetters(this.runsOf(this.blocks[index] as Placed)[field] ?? [])
  }

  /** Within a thing that is taken whole, `side` says which end of it is meant. */
  spotAt(position: number, side: -1 | 1 = 1): Spot {
    const index = this.blockAt(position)
    const block = this.blocks[index] as Placed
    const [offset, fields] = [offsetIn(block, position), fieldsOf(block)]
    const field = Math.max(
      0,
      fields.findLastIndex(({ start, column }) => start - (column ? 0 : 1) <= offset),
    )
    const within = offset - (fields[field]?.from ?? 0)
    const isBefore = ({ at, raw }: Letter) => (side < 0 ? at + raw.length <= within : at < within)
    return { index, field, at: this.lettersAt({ index, field, at: 0 }).findLastIndex(isBefore) + 1 }
  }

  /** Just after the letter before it or, for the start of a selection, just before the next. */
  positionOf(spot: Spot, side: -1 | 1 = -1): number {
    const block = this.blocks[spot.index] as Placed
    return positionIn(
      block,
      (fieldsOf(block)[spot.field]?.from ?? 0) + offsetOf(this.lettersAt(spot), spot.at, side),
    )
  }
}

export function offsetOf(letters: Letter[], place: number, side: -1 | 1): number {
  const [before, next] = [letters[place - 1], letters[place]]
  return before && (side < 0 || !next) ? before.at + before.raw.length : (next?.at ?? 0)
}

export const post = StateField.define<Post>({
  create: (state) => new Post(state),
  update: (before, { docChanged, state, startState }) =>
    docChanged || syntaxTree(state) !== syntaxTree(startState) ? new Post(state, before) : before,
})

/** For an edit, which must know all of the post however slow the machine is. */
export function wholePost(state: EditorState): Post {
  if (state.field(post).isWhole) return state.field(post)
  ensureSyntaxTree(state, state.doc.length, Number.POSITIVE_INFINITY)
  return state.update({ filter: false }).state.field(post)
}

/** What the text cannot hold, and the next letter that is typed should have. Moving the cursor ends it. */
export interface Pending {
  /** Where they are not those of the letter before. */
  marks?: Mark[]
  /** A line cannot begin with a space, so the one after a first word that is deleted waits for the new word. */
  owesSpace?: boolean
  /** How many spaces have been typed at the start of this line, and dropped. */
  spaces?: number
  /** The cursor is in a footnote that was typed as Markdown, and has not come from its number in the text. */
  isTypedNote?: boolean
}

export const setPending = StateEffect.define<Pending>()

export const pending = StateField.define<Pending>({
  create: () => ({}),
  update(before, { effects, docChanged, newSelection, startState }) {
    const set = effects.find((effect) => effect.is(setPending))
    return set ? set.value : docChanged || !newSelection.eq(startState.selection) ? {} : before
  },
})

export const model = [blockLanguage, post, pending]
