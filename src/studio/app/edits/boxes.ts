/** Putting blocks into lists and quotes and taking them out, and making headings of them. */
import {
  type Block,
  type Box,
  isNumbered,
  isProse,
  levelOf,
  newBox,
  noteOf,
  openedBy,
} from '../model/blocks.js'
import type { Edit } from './edit.js'

export type ListKind = 'bullets' | 'numbers' | 'tasks'

/** Changes the boxes of each block in `box`, from the block `first` on. `depth` is where the box is among them. */
export function rebox(edit: Edit, box: Box, change: (boxes: Box[], depth: number) => Box[], first = 0): void {
  for (const [index, { boxes }] of edit.blocks.entries()) {
    const depth = index < first ? -1 : boxes.indexOf(box)
    if (depth >= 0) edit.change(index, { boxes: change(boxes, depth) })
  }
}

const unwrap = (edit: Edit, box: Box) => rebox(edit, box, (boxes, depth) => boxes.toSpliced(depth, 1))

/** The item follows the one that it was in, and takes the items below it along. */
export function unnest(edit: Edit, index: number): boolean {
  const [item, outer] = edit.blockAt(index).boxes.toReversed()
  if (item?.kind !== 'item' || outer?.kind !== 'item') return false
  const [lifted, first] = [{ ...outer }, edit.blocks.findIndex(({ boxes }) => boxes.includes(item))]
  rebox(
    edit,
    outer,
    (boxes, depth) => boxes.toSpliced(depth, boxes[depth + 1] === item ? 2 : 1, lifted),
    first,
  )
  return true
}

export function nest(edit: Edit, index: number): void {
  const { boxes } = edit.blockAt(index)
  const [item, depth] = [boxes.at(-1), boxes.length - 1]
  const before = edit.blocks[edit.blocks.findIndex((block) => block.boxes[depth] === item) - 1]
  const [above, sibling] = before?.boxes.slice(depth) ?? []
  if (item?.kind !== 'item' || above?.kind !== 'item' || before?.boxes[depth - 1] !== boxes[depth - 1]) return
  const nested = sibling?.kind === 'item' ? { ...sibling } : newBox('item', item.mark.replace(/\d+/, '1'))
  rebox(edit, item, (all) => all.toSpliced(depth, 1, above, nested))
}

/** Takes a block out of its innermost box. A callout's title takes the whole callout out. */
export function lift(edit: Edit, index: number): void {
  const { kind, boxes } = edit.blockAt(index)
  const box = boxes.at(-1)
  const opensIt = openedBy(edit.blocks, index) !== undefined
  if (!box || (opensIt && unnest(edit, index))) return
  if (kind === 'title' || (box.kind === 'item' && opensIt)) unwrap(edit, box)
  else if (box.kind === 'item') rebox(edit, box, (all, depth) => all.toSpliced(depth, 1), index)
  else edit.change(index, { boxes: boxes.slice(0, -1) })
}

/** The selected blocks that can change their kind. */
const chosen = (edit: Edit, isFit: (block: Block, index: number) => boolean): number[] =>
  [...new Set(edit.selected().map(({ index }) => index))].filter(
    (index) => noteOf(edit.blockAt(index)) === undefined && isFit(edit.blockAt(index), index),
  )

const isInItem = ({ boxes }: Block) => boxes.at(-1)?.kind === 'item'

function leaveLists(edit: Edit, index: number): void {
  while (isInItem(edit.blockAt(index))) lift(edit, index)
}

export function setHeading(edit: Edit, index: number, level?: number): void {
  if (level) leaveLists(edit, index)
  edit.change(index, {
    kind: level ? 'heading' : 'text',
    lead: level ? `${'#'.repeat(level)} ` : '',
    tail: '',
  })
}

export function toggleHeading(edit: Edit, level: number): void {
  const all = chosen(
    edit,
    (block, index) => isProse(block) && block.kind !== 'title' && edit.takesWords(index),
  )
  const hasIt = all
    .map((index) => edit.blockAt(index))
    .every((block) => block.kind === 'heading' && levelOf(block) === level)
  for (const index of all) setHeading(edit, index, hasIt ? undefined : level)
}

export function listKindOf(block: Block): ListKind | undefined {
  const item = block.boxes.at(-1)
  if (item?.kind !== 'item') return undefined
  return block.kind === 'text' && block.lead ? 'tasks' : isNumbered(item) ? 'numbers' : 'bullets'
}

export function setList(edit: Edit, index: number, kind: ListKind, written?: string): void {
  if (edit.blockAt(index).kind === 'heading') setHeading(edit, index)
  const { boxes } = edit.blockAt(index)
  const old = isInItem(edit.blockAt(index)) ? boxes.at(-1) : undefined
  const above = edit.blocks[index - 1]?.boxes[boxes.length - (old ? 1 : 0)]
  const isFit = (box?: Box): box is Box => box?.kind === 'item' && isNumbered(box) === (kind === 'numbers')
  const item = isFit(above) ? { ...above } : newBox('item', written ?? (kind === 'numbers' ? '1.' : '-'))
  if (!old) edit.change(index, { boxes: [...boxes, item] })
  else if (!openedBy(edit.blocks, index))
    rebox(edit, old, (all, depth) => all.toSpliced(depth, 1, item), index)
  else if (!isFit(old)) rebox(edit, old, (all, depth) => all.toSpliced(depth, 1, item))
  edit.change(index, { lead: kind === 'tasks' ? edit.blockAt(index).lead || '[ ] ' : '' })
}

export function toggleList(edit: Edit, kind: ListKind): void {
  const all = chosen(edit, (block) => block.kind === 'text' || block.kind === 'heading')
  const hasIt = all.every((index) => listKindOf(edit.blockAt(index)) === kind)
  for (const index of all) {
    if (hasIt) leaveLists(edit, index)
    else setList(edit, index, kind)
  }
}

export const quoteOf = ({ boxes }: Block): Box | undefined => boxes.findLast(({ kind }) => kind === 'quote')

/** An item goes into a quote, and out of it, with all that is in it. Returns the quote, if it has made one. */
export function toggleQuote(edit: Edit): Box | undefined {
  const selected = chosen(edit, () => true).map((index) => edit.blockAt(index))
  const hasIt = selected.every(quoteOf)
  const itemOf = (block: Block) => {
    const quote = hasIt && quoteOf(block)
    return block.boxes[quote ? block.boxes.indexOf(quote) + 1 : 0]
  }
  const items = new Set(selected.map(itemOf).filter((box) => box?.kind === 'item'))
  const callouts = selected.flatMap((block) => (hasIt && block.kind === 'title' && quoteOf(block)) || [])
  const quote = newBox('quote')
  for (const [index, block] of [...edit.blocks].entries()) {
    const { boxes } = block
    const leader = selected.includes(block)
      ? block
      : selected.find((each) => items.has(itemOf(each)) && boxes.includes(itemOf(each) as Box))
    if (leader && hasIt) edit.change(index, { boxes: boxes.filter((box) => box !== quoteOf(leader)) })
    else if (leader)
      edit.change(index, { boxes: [quote, ...boxes.slice(Number(boxes[0]?.kind === 'quote'))] })
  }
  for (const callout of callouts) unwrap(edit, callout)
  return hasIt ? undefined : quote
}
