/*
 * The editor keeps the file's own text, and sees it as a row of blocks, each inside some boxes. In
 *
 *     > - [ ] Buy **honey**
 *
 * the block's text is "Buy **honey**", its lead is "[ ] ", and its boxes are a quote and an item. Only the text is
 * shown and has places for the cursor. An edit changes blocks, and layout.ts writes all the rest.
 */

/** Blocks that are in the same box hold the same object. */
export interface Box {
  kind: 'quote' | 'item' | 'note'
  /** As on the first line. Each item of a numbered list has the number that the list begins with. */
  mark: string
  /** The spaces before and after an item's mark. */
  indent: number
  gap: number
  /** Whether an item's list has empty lines between its items. */
  isLoose?: boolean
}

export interface Block {
  /** A title is a callout's first line, and a figure has its caption in its tail. Source, such as HTML, is shown as it is written. */
  kind: 'text' | 'heading' | 'title' | 'code' | 'table' | 'rule' | 'figure' | 'htmlTable' | 'source'
  boxes: Box[]
  lead: string
  text: string
  tail: string
  /** What it was read as, unless an edit has made it. */
  was?: Read
}

/** A block in the file. Its places count from the start of its first line. */
export interface Read extends Block {
  /** What stands before the block on each of its lines. */
  prefixes: string[]
  /** Where each line of its text begins. */
  lines: number[]
  length: number
}

export interface Placed extends Block {
  was: Read
  start: number
}

/** Markdown has no empty item, quote or last line: their signs would be shown, or they would join what is above. */
export const FILLER = '&nbsp;'

export const paragraph = (boxes: Box[] = [], text = ''): Block => ({
  kind: 'text',
  boxes,
  lead: '',
  text,
  tail: '',
})

export const newBox = (kind: Box['kind'], mark = '>'): Box => ({ kind, mark, indent: 0, gap: 1 })

export const isProse = ({ kind }: Block): boolean => kind === 'text' || kind === 'heading' || kind === 'title'
/** Of a block that is selected and deleted as one thing. */
export const isWhole = ({ kind }: Block): boolean =>
  kind === 'rule' || kind === 'figure' || kind === 'htmlTable'
export const isEmpty = (block?: Block): boolean => block?.kind === 'text' && block.text === ''
export const levelOf = ({ lead, tail }: Block): number => lead.trim().length || (tail.includes('=') ? 1 : 2)
export const isNumbered = ({ mark }: Box): boolean => /^\d/.test(mark)
export const noteOf = ({ boxes: [box] }: Block): string | undefined =>
  box?.kind === 'note' ? box.mark.slice(2, -2) : undefined

/** How many boxes a block shares with the one before it. It opens the rest. */
export function sharedBoxes(before: Block | undefined, { boxes }: Block): number {
  const first = boxes.findIndex((box, i) => box !== before?.boxes[i])
  return first < 0 ? boxes.length : first
}

/** The innermost box, if it begins with this block. */
export function openedBy(blocks: readonly Block[], index: number): Box | undefined {
  const block = blocks[index]
  return block && sharedBoxes(blocks[index - 1], block) < block.boxes.length ? block.boxes.at(-1) : undefined
}

/** Where in the file a place in a block's text is. */
export function positionIn({ start, text, was }: Placed, offset: number): number {
  let [line, lineStart] = [0, 0]
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', lineStart))
    [line, lineStart] = [line + 1, end + 1]
  return start + (was.lines[line] ?? 0) + offset - lineStart
}

/** The nearest place in a block's text to one in the file. */
export function offsetIn({ start, text, was }: Placed, position: number): number {
  let offset = 0
  for (const [i, line] of text.split('\n').entries()) {
    const column = position - start - (was.lines[i] ?? 0)
    if (column <= line.length) return offset + Math.max(0, column)
    offset += line.length + 1
  }
  return text.length
}
