/** From blocks to the file's text. Whatever an edit has left alone stays as it was written. */
import type { Text } from '@codemirror/state'
import { type Block, type Box, FILLER, isNumbered, type Placed, sharedBoxes } from './blocks.js'

interface Layout {
  /** What stands between the block before and this one's first line. */
  gap: string
  /** What stands before its first line, and before each further one. */
  first: string
  rest: string
}

const isSameList = (a: Box | undefined, b: Box) => a?.kind === 'item' && a.mark.at(-1) === b.mark.at(-1)

/** Each item's mark, with its number counted as readers see it. */
export function marksOf(blocks: readonly Block[]): Map<Box, string>[] {
  let marks = new Map<Box, string>()
  return blocks.map((block, i) => {
    const before = blocks[i - 1]
    const shared = sharedBoxes(before, block)
    if (shared === block.boxes.length) return marks
    const [earlier, sibling] = [marks, before?.boxes[shared]]
    const markOf = (box: Box, depth: number) => {
      if (depth < shared) return earlier.get(box)
      const above = depth === shared && sibling && isSameList(sibling, box) && earlier.get(sibling)
      return above ? above.replace(/^\d+/, (number) => String(Number(number) + 1)) : box.mark
    }
    marks = new Map(block.boxes.map((box, depth) => [box, markOf(box, depth) ?? '']))
    return marks
  })
}

/** Whether the block follows the one before it with no empty line. */
export function isTight(before: Block, block: Block): boolean {
  const shared = sharedBoxes(before, block)
  const [opened, sibling] = [block.boxes[shared], before.boxes[shared]]
  if (!opened) return before.kind === 'title' && block.kind === 'text' && !sibling
  if (opened.kind !== 'item' || opened.isLoose) return false
  if (sibling) return isSameList(sibling, opened) && !sibling.isLoose
  // Only a list that begins at 1 can follow a line of text.
  const canFollow = !isNumbered(opened) || Number.parseInt(opened.mark, 10) === 1
  return before.kind === 'text' && before.boxes.at(-1)?.kind === 'item' && canFollow
}

function layoutOf(blocks: readonly Block[]): Layout[] {
  const marks = marksOf(blocks)
  let indents: number[] = []
  return blocks.map((block, i) => {
    const before = blocks[i - 1]
    const shared = sharedBoxes(before, block)
    // An item that is indented further than the one above it could fall into that.
    indents = block.boxes.map((box, depth) =>
      depth <= shared && before?.boxes[depth]?.kind === 'item' ? (indents[depth] ?? 0) : box.indent,
    )
    const firsts = block.boxes.map(
      (box, depth) =>
        ' '.repeat(box.kind === 'item' ? (indents[depth] ?? 0) : 0) +
        marks[i]?.get(box) +
        ' '.repeat(box.gap),
    )
    const rests = block.boxes.map(({ kind }, depth) =>
      kind === 'quote' ? '> ' : ' '.repeat(kind === 'note' ? 4 : (firsts[depth]?.length ?? 0)),
    )
    const open = rests.slice(0, shared).join('')
    return {
      gap: !before ? '' : isTight(before, block) ? '\n' : `\n${open.trimEnd()}\n`,
      first: open + firsts.slice(shared).join(''),
      rest: rests.join(''),
    }
  })
}

/** The lead and the tail that a block needs, now that it has changed. */
function framed({ kind, boxes, lead, text, tail, was }: Block): [string, string] {
  if (kind === 'text') return [lead, text.endsWith('\n') || (text === '' && boxes.length > 0) ? FILLER : '']
  if (kind === 'title') return [text ? lead.replace(/(?<=\S)$/, ' ') : lead.trimEnd(), '']
  if (kind === 'heading' && lead) return [lead.replace(/#$/, '# '), text ? tail.replace(/^#/, ' #') : '']
  if (kind === 'heading') return text ? [lead, tail] : ['## ', '']
  if (kind !== 'code') return [lead, tail]
  const old = /^(?:`+|~+)/.exec(lead)?.[0] ?? '```'
  let fence = /^ {0,3}(?:`{3,}|~{3,})\s*$/m.test(was?.text ?? '') ? old.slice(0, 3) : old
  while (new RegExp(`^ {0,3}${fence}+[ \\t]*$`, 'm').test(text)) fence += fence[0]
  return [fence + lead.slice(old.length), fence === old && tail ? tail : `\n${fence}`]
}

const isBare = ({ kind, text, tail }: Block) => kind === 'text' && text + tail === ''

/** The block's lines, each with what stands before it. `isInPlace` says that the boxes around it are as they were. */
function linesOf(block: Block, { first, rest }: Layout, isInPlace: boolean) {
  const { was } = block
  const isAsRead = isInPlace && was?.kind === block.kind && was.text === block.text && was.lead === block.lead
  const [lead, tail] = isAsRead ? [was.lead, was.tail] : framed(block)
  const lines = (lead + block.text + tail).split('\n')
  const old = isInPlace && was?.kind === block.kind ? (was.lead + was.text + was.tail).split('\n') : []
  const prefixes = lines.map((line, i) => {
    const from = i === 0 || old.length === lines.length ? i : old.indexOf(line, 1)
    // An empty line may lack a part of its prefix.
    const isKept = old[from] !== undefined && (old[from] !== '' || line === '')
    return (isKept ? was?.prefixes[from] : undefined) ?? (i === 0 ? first : rest)
  })
  return { lead, lines, prefixes }
}

const hasFullLines = ({ text }: Block) => !/^$/m.test(text)

/** As by most keys. Its lines then keep what stands before them, whatever is around it. */
const isOnlyReworded = (old?: Placed, block?: Block) =>
  !!old &&
  block?.was === old.was &&
  block.kind === old.kind &&
  block.boxes === old.boxes &&
  [old, block].every(hasFullLines) &&
  block.text.split('\n').length === old.was.lines.length &&
  (block.kind !== 'code' || old.tail !== '')

/** The least stretch of blocks that holds the difference, with a block on either side and every box that it touches. */
function stretchOf(old: readonly Placed[], blocks: readonly Block[]) {
  let [from, after] = [0, 0]
  const most = Math.min(old.length, blocks.length)
  while (from < most && old[from] === blocks[from]) from++
  while (after < most - from && old.at(-1 - after) === blocks.at(-1 - after)) after++
  if (
    old.length === blocks.length &&
    from + after + 1 === old.length &&
    isOnlyReworded(old[from], blocks[from])
  )
    return { from, after }
  const isBoxed = (at: number) => [old, blocks].some((list) => list.at(at)?.boxes.length)
  const [reachesUp, reachesDown] = [isBoxed(from), isBoxed(-1 - after)]
  from = Math.max(0, from - 1)
  after = Math.max(0, after - 1)
  while (reachesUp && from > 0 && old[from]?.boxes.length) from--
  while (reachesDown && after > 0 && old.at(-1 - after)?.boxes.length) after--
  return { from, after }
}

/** The one change that makes `blocks` of the text, and the way to find a place in them afterwards. */
export function changeFor(doc: Text, old: readonly Placed[], blocks: readonly Block[]) {
  const { from, after } = stretchOf(old, blocks)
  const [before, now] = [old.slice(from, old.length - after), blocks.slice(from, blocks.length - after)]
  const endOf = (block?: Placed) => (block ? block.start + block.was.length : 0)
  const [start, end] = [before[0]?.start ?? 0, endOf(before.at(-1))]
  const [oldLayouts, layouts] = [layoutOf(before), layoutOf(now)]
  const places = new Map(before.map(({ was }, i) => [was, i]))

  let text = ''
  let keptAbove: number | undefined
  const written = now.map((block, i) => {
    const [layout, place = -1] = [layouts[i] as Layout, block.was && places.get(block.was)]
    const [was, wasLayout] = [before[place], oldLayouts[place]]
    const isInPlace = wasLayout?.first === layout.first && wasLayout.rest === layout.rest
    const isKept = was && isInPlace && was.kind === block.kind && isBare(was) === isBare(block)
    const keepsGap = isKept && keptAbove === place - 1 && wasLayout.gap === layout.gap
    text += keepsGap ? doc.sliceString(endOf(before[place - 1]), was.start) : layout.gap
    keptAbove = isKept ? place : undefined
    const made = { ...linesOf(block, layout, isInPlace), at: start + text.length }
    text += made.lines.map((line, number) => made.prefixes[number] + line).join('\n')
    return made
  })

  function positionOf(index: number, offset: number): number {
    const [block, made] = [blocks[index], written[index - from]]
    const unmoved = old[index < from ? index : index - blocks.length + old.length] as Placed
    const { lead, prefixes } = made ?? unmoved.was
    const at = made?.at ?? unmoved.start + (index < from ? 0 : text.length - (end - start))
    const upTo = lead + block?.text.slice(0, offset)
    return at + upTo.length + prefixes.slice(0, upTo.split('\n').length).join('').length
  }
  return { change: difference(doc.sliceString(start, end), text, start), positionOf }
}

/** Only the part that differs. `old` begins at `at`. */
export function difference(old: string, text: string, at = 0) {
  let [from, same] = [0, 0]
  while (from < old.length && old[from] === text[from]) from++
  while (same < Math.min(old.length, text.length) - from && old.at(-1 - same) === text.at(-1 - same)) same++
  return { from: at + from, to: at + old.length - same, insert: text.slice(from, text.length - same) }
}
