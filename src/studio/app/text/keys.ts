/** Enter, Tab and the keys that delete, as a word processor has them. In Markdown a single line end is only a space to the reader. */
import { deleteMarkupBackward, insertNewlineContinueMarkupCommand } from '@codemirror/lang-markdown'
import { syntaxTree } from '@codemirror/language'
import type { ChangeSpec, EditorState } from '@codemirror/state'
import type { Command, EditorView, KeyBinding } from '@codemirror/view'
import type { SyntaxNode } from '@lezer/common'
import { moveInTable, type Way } from './tables.js'

const SPAN = /^(?:StrongEmphasis|Emphasis|Strikethrough|InlineCode)$/
const WHOLE = /^(?:Link|Image|Autolink)$/
const VERBATIM = /^(?:FencedCode|CodeBlock|HTMLBlock|CommentBlock)$/
const BLANK = /^[\s>]*$/
const ONLY_MARKS = /^[\s>]*(?:(?:[-*+]|\d+[.)])(?: +\[[ x]\])?\s*)?$/

const continueMarkup = insertNewlineContinueMarkupCommand({ nonTightLists: false })

/** What the cursor is in, innermost first. */
function nodesAt(state: EditorState): SyntaxNode[] {
  const { from } = state.selection.main
  const line = state.doc.lineAt(from)
  // A node does not take in the spaces at the end of its line.
  const at = Math.min(from, line.from + line.text.trimEnd().length)
  const nodes: SyntaxNode[] = []
  const innermost = syntaxTree(state).resolveInner(at, at === line.from ? 1 : -1)
  for (let node: SyntaxNode | null = innermost; node; node = node.parent) nodes.push(node)
  return nodes
}

const boxesIn = (nodes: SyntaxNode[]) =>
  nodes.filter(({ name }) => name === 'ListItem' || name === 'Blockquote')

const markOf = (state: EditorState, item: SyntaxNode) => {
  const mark = item.getChild('ListMark') ?? item
  return { from: mark.from, to: mark.to, text: state.sliceDoc(mark.from, mark.to) }
}

const columnOf = ({ doc }: EditorState, at: number) => at - doc.lineAt(at).from

/** What a further line must begin with to stay within these quotes and items. */
const prefixOf = (state: EditorState, boxes: SyntaxNode[]): string =>
  boxes.reduceRight((prefix, box) => {
    if (box.name === 'Blockquote') return `${prefix}> `
    return prefix.padEnd(columnOf(state, markOf(state, box).to) + 1)
  }, '')

/** Code, HTML, a formula or the start of a table, whose lines are what they seem. At its very end a closed one has been left. */
function isVerbatim(state: EditorState, nodes: SyntaxNode[]): boolean {
  const at = state.selection.main.from
  return nodes.some((node) => {
    if (node.name === 'FencedCode') return at < node.to || node.getChildren('CodeMark').length < 2
    if (node.name !== 'Paragraph') return VERBATIM.test(node.name)
    const text = state.sliceDoc(node.from, node.to)
    if (text.startsWith('|')) return true
    return text.startsWith('$$') && (at < node.to || !/.\$\$$/s.test(text))
  })
}

function type(view: EditorView, from: number, to: number, before: string, after = ''): true {
  view.dispatch({
    changes: { from, to, insert: before + after },
    selection: { anchor: from + before.length },
    userEvent: 'input',
    scrollIntoView: true,
  })
  return true
}

const isAtStart = ({ doc }: EditorState, at: number) =>
  ONLY_MARKS.test(doc.sliceString(doc.lineAt(at).from, at))

/** Where the text can be cut near the cursor, with the marks that must end before the cut and begin again after it. */
function cutAt({ doc, selection }: EditorState, nodes: SyntaxNode[]) {
  const line = doc.lineAt(selection.main.from)
  let [from, to, ends, begins] = [selection.main.from, selection.main.from, '', '']
  for (const node of nodes) {
    if (from <= node.from || to >= node.to) continue
    if (WHOLE.test(node.name)) [from, to, ends, begins] = [node.to, node.to, '', '']
    if (!SPAN.test(node.name) || !node.firstChild) continue
    const mark = doc.sliceString(node.from, node.firstChild.to)
    if (to >= node.to - mark.length) from = to = node.to
    else if (from <= node.from + mark.length) from = to = node.from
    else [ends, begins] = [ends + mark, mark + begins]
  }
  if (!ONLY_MARKS.test(doc.sliceString(line.from, from))) {
    while (from > line.from && doc.sliceString(from - 1, from) === ' ') from--
    while (to < line.to && doc.sliceString(to, to + 1) === ' ') to++
  }
  return { from, to, ends, begins }
}

/** Leaves the innermost list or quote from its empty last line, or makes room for a paragraph on an empty line. */
function leave(view: EditorView, boxes: SyntaxNode[]): boolean {
  const { state } = view
  const { doc } = state
  const line = doc.lineAt(state.selection.main.from)
  const prefix = prefixOf(state, boxes.slice(1))
  const blank = prefix.trimEnd()
  const isBlank = (number: number) => number < 1 || number > doc.lines || BLANK.test(doc.line(number).text)
  const replacesAbove = boxes.length > 0 && line.number > 1 && isBlank(line.number - 1)
  const above = replacesAbove || !isBlank(line.number - 1) ? `${blank}\n` : ''
  const below = isBlank(line.number + 1) ? '' : `\n${blank}`
  return type(
    view,
    replacesAbove ? doc.line(line.number - 1).from : line.from,
    line.to,
    above + prefix,
    below,
  )
}

/** The key acts where the selection was. */
const inPlaceOfSelection =
  (command: Command): Command =>
  (view) => {
    if (!view.state.selection.main.empty)
      view.dispatch(view.state.replaceSelection(''), { userEvent: 'delete' })
    return command(view)
  }

const newParagraph: Command = (view) => {
  const { state } = view
  const nodes = nodesAt(state)
  if (isVerbatim(state, nodes)) return continueMarkup(view)
  const boxes = boxesIn(nodes)
  const [box, outer] = boxes
  const line = state.doc.lineAt(state.selection.main.from)
  const isEmptyItem = box?.name === 'ListItem' && box.from >= line.from && ONLY_MARKS.test(line.text)
  if (isEmptyItem && outer?.name === 'ListItem') return unnest(view)
  if (isEmptyItem || BLANK.test(line.text)) return leave(view, boxes)

  const { from, to, ends, begins } = cutAt(state, nodes)
  if (box?.name === 'ListItem') {
    // An empty item cannot begin a list below a line of text, so the cursor goes there to fill it.
    if (
      outer?.name === 'ListItem' &&
      box.from === box.parent?.from &&
      box.from >= line.from &&
      isAtStart(state, from)
    )
      return type(view, from, from, '', `\n${state.sliceDoc(line.from, from)}`)
    type(view, from, to, ends)
    if (!continueMarkup(view)) return false
    const at = view.state.selection.main.from
    return type(view, at, at, begins)
  }
  // Readers get no empty paragraphs, so room for one is enough.
  if (to === line.from && state.sliceDoc(Math.max(0, to - 4), to) === '\n\n\n\n') return true
  const prefix = prefixOf(state, boxes)
  const gap = `\n${prefix.trimEnd()}`
  const next = to === line.to && line.number < state.doc.lines ? state.doc.line(line.number + 1).text : ''
  const endsBlock = !BLANK.test(next) && !nodes.some(({ name, to: end }) => name === 'Paragraph' && end > to)
  return type(view, from, to, `${ends}${gap}\n${prefix}${begins}`, endsBlock ? gap : '')
}

/** Two spaces end the line, since a backslash would be shown if no line followed it. */
const newLine: Command = (view) => {
  const { state } = view
  const nodes = nodesAt(state)
  const at = state.selection.main.from
  if (nodes.some(({ name }) => name === 'Table')) return type(view, at, at, '<br>')
  const line = state.doc.lineAt(at)
  if (
    isVerbatim(state, nodes) ||
    ONLY_MARKS.test(line.text) ||
    nodes.some(({ name }) => /Heading/.test(name))
  )
    return newParagraph(view)
  const { from, to, ends, begins } = cutAt(state, nodes)
  if (isAtStart(state, from)) return true
  return type(view, from, to, `${ends}  \n${prefixOf(state, boxesIn(nodes))}${begins}`)
}

/** Moves an item, with all that is in it, so that its mark stands at a column. */
function shift(view: EditorView, item: SyntaxNode, column: number, mark: string): true {
  const { doc } = view.state
  const old = markOf(view.state, item)
  const first = doc.lineAt(old.from)
  const now = old.from - first.from
  const edge = Math.min(now, column)
  const changes: ChangeSpec[] = [
    { from: first.from + edge, to: old.to, insert: ' '.repeat(column - edge) + mark },
  ]
  const by = column + mark.length - now - old.text.length
  for (let number = first.number + 1; number <= doc.lineAt(item.to).number; number++) {
    const { from, text } = doc.line(number)
    const spaces = /^ *(?=\S)/.exec(text.slice(edge))?.[0].length
    if (spaces)
      changes.push({
        from: from + edge,
        to: from + edge + spaces,
        insert: ' '.repeat(Math.max(0, spaces + by)),
      })
  }
  view.dispatch({ changes, userEvent: 'input.indent' })
  return true
}

/** The mark for the item after this one. */
const markAfter = (mark: string) => mark.replace(/\d+/, (number) => String(Number(number) + 1))

const nest: Command = (view) => {
  const { state } = view
  const [item] = boxesIn(nodesAt(state))
  if (item?.name !== 'ListItem') return false
  const above = item.parent?.getChildren('ListItem').findLast(({ from }) => from < item.from)
  if (!above) return true
  const last = /List$/.test(above.lastChild?.name ?? '') && above.lastChild?.getChildren('ListItem').at(-1)
  if (last)
    return shift(view, item, columnOf(state, markOf(state, last).from), markAfter(markOf(state, last).text))
  // Only a list that begins at 1 can follow a line of text.
  return shift(
    view,
    item,
    columnOf(state, markOf(state, above).to) + 1,
    markOf(state, item).text.replace(/\d+/, '1'),
  )
}

const unnest: Command = (view) => {
  const { state } = view
  const [item, outer] = boxesIn(nodesAt(state))
  if (item?.name !== 'ListItem' || outer?.name !== 'ListItem') return false
  const { from, text } = markOf(state, outer)
  return shift(view, item, columnOf(state, from), markAfter(text))
}

const inTable =
  (way: Way, otherwise: Command): Command =>
  (view) => {
    const table = nodesAt(view.state).find(({ name }) => name === 'Table')
    return table ? moveInTable(view, table, way) : otherwise(view)
  }

/** Deleting a picture's last sign would leave the rest of its Markdown on the page. */
const deletePicture =
  (side: -1 | 1): Command =>
  (view) => {
    const { empty, from: at } = view.state.selection.main
    const beside = syntaxTree(view.state).resolveInner(at, side)
    const picture = [beside, beside.parent].find((node) => node?.name === 'Image')
    if (!empty || !picture || at !== (side < 0 ? picture.to : picture.from)) return false
    view.dispatch({
      changes: { from: picture.from, to: picture.to },
      userEvent: 'delete',
      scrollIntoView: true,
    })
    return true
  }

/** Outside lists and tables, and after Escape, Tab moves the focus as usual. */
export const KEYS: KeyBinding[] = [
  {
    key: 'Enter',
    run: inTable('down', inPlaceOfSelection(newParagraph)),
    shift: inPlaceOfSelection(newLine),
  },
  { key: 'Tab', run: inTable('next', nest), shift: inTable('back', unnest) },
  { key: 'Backspace', run: (view) => deletePicture(-1)(view) || deleteMarkupBackward(view) },
  { key: 'Delete', run: deletePicture(1) },
]
