/** What the toolbar, the shortcuts and the slash menu do to the Markdown. */
import { syntaxTree } from '@codemirror/language'
import { EditorSelection, type EditorState } from '@codemirror/state'
import type { Command } from '@codemirror/view'
import type { SyntaxNode } from '@lezer/common'

export function nodeAround(state: EditorState, at: number, name: RegExp): SyntaxNode | undefined {
  for (const side of [-1, 1] as const)
    for (let node: SyntaxNode | null = syntaxTree(state).resolveInner(at, side); node; node = node.parent)
      if (name.test(node.name)) return node
  return undefined
}

/** Marks the selection or the word. Within such a span it takes the marks away, or at its end steps out of it. */
const span =
  (mark: string, name: RegExp): Command =>
  (view) => {
    const { state } = view
    const size = mark.length
    const changed = state.changeByRange((range) => {
      const node = nodeAround(state, range.from, name)
      if (node && range.to <= node.to && !(range.empty && range.from === node.to)) {
        if (range.empty && range.from === node.to - size) return { range: EditorSelection.cursor(node.to) }
        const changes = state.changes([
          { from: node.from, to: node.from + size },
          { from: node.to - size, to: node.to },
        ])
        return { changes, range: range.map(changes) }
      }
      const word = range.empty ? state.wordAt(range.from) : null
      const wanted = word && word.from < range.from && range.from < word.to ? word : range
      // A mark beside a space would be shown as it is.
      const text = state.sliceDoc(wanted.from, wanted.to)
      const from = wanted.from + text.length - text.trimStart().length
      const to = from + text.trim().length
      return {
        changes: [
          { from, insert: mark },
          { from: to, insert: mark },
        ],
        range: EditorSelection.range(from + size, to + size),
      }
    })
    view.dispatch(changed, { userEvent: 'input', scrollIntoView: true })
    return true
  }

const BLOCK_MARK = /^(?:#{1,6} |> ?|[-*+] (?:\[[ x]\] )?|\d+[.)] )/

/** Gives each selected line this start in place of another, or takes it away if they all have it. */
const lines =
  (markOf: (place: number) => string): Command =>
  (view) => {
    const { doc, selection } = view.state
    const [first, last] = [selection.main.from, selection.main.to].map((at) => doc.lineAt(at).number) as [
      number,
      number,
    ]
    const all = Array.from({ length: last + 1 - first }, (_, i) => doc.line(first + i)).filter(
      ({ text }) => text !== '' || first === last,
    )
    const marks = all.map(({ text }) => BLOCK_MARK.exec(text)?.[0] ?? '')
    const hasIt = marks.every((mark, i) => mark.replace(/\d+/, '') === markOf(i).replace(/\d+/, ''))
    const changes = view.state.changes(
      all.map(({ from }, i) => ({
        from,
        to: from + (marks[i]?.length ?? 0),
        insert: hasIt ? '' : markOf(i),
      })),
    )
    view.dispatch({ changes, selection: selection.map(changes, 1), userEvent: 'input', scrollIntoView: true })
    return true
  }

/** The line ends that set a block at `from` to `to` apart from the text around it. */
export function gapsAround({ doc }: EditorState, from: number, to: number): [string, string] {
  const missing = (ends: string) => '\n'.repeat(2 - ends.length)
  const [before, after] = [doc.sliceString(Math.max(0, from - 2), from), doc.sliceString(to, to + 2)]
  return [from === 0 ? '' : missing(/\n*$/.exec(before)?.[0] ?? ''), missing(/^\n*/.exec(after)?.[0] ?? '')]
}

/** The selection goes between `before` and `after`. */
const block =
  (before: string, after = ''): Command =>
  (view) => {
    const { from, to } = view.state.selection.main
    const [above, below] = gapsAround(view.state, from, to)
    const start = above + before + view.state.sliceDoc(from, to)
    const anchor = from + start.length + (after ? 0 : below.length)
    view.dispatch({
      changes: { from, to, insert: start + after + below },
      selection: { anchor },
      userEvent: 'input',
      scrollIntoView: true,
    })
    return true
  }

const link: Command = (view) => {
  const { from, to } = view.state.selection.main
  const text = view.state.sliceDoc(from, to)
  const isUrl = /^https?:\/\/\S+$/.test(text)
  const insert = isUrl ? `[](${text})` : `[${text}]()`
  view.dispatch({
    changes: { from, to, insert },
    selection: { anchor: from + (isUrl || !text ? 1 : insert.length - 1) },
    userEvent: 'input',
  })
  return true
}

export const COMMANDS = {
  bold: span('**', /^StrongEmphasis$/),
  italic: span('*', /^Emphasis$/),
  strike: span('~~', /^Strikethrough$/),
  code: span('`', /^InlineCode$/),
  link,
  heading: lines(() => '## '),
  subheading: lines(() => '### '),
  quote: lines(() => '> '),
  list: lines(() => '- '),
  numbers: lines((place) => `${place + 1}. `),
  tasks: lines(() => '- [ ] '),
  codeBlock: block('```\n', '\n```'),
  note: block('> [!note]\n> ', '\u0020'),
  table: block('| ', 'Heading | Heading |\n| --- | --- |\n| Cell | Cell |'),
  formula: block('$$\n', '\n$$'),
  divider: block('***'),
}

export const SHORTCUTS: [key: string, name: keyof typeof COMMANDS][] = [
  ['Mod-b', 'bold'],
  ['Mod-i', 'italic'],
  ['Mod-k', 'link'],
  ['Mod-e', 'code'],
  ['Mod-Shift-x', 'strike'],
  ['Mod-Alt-2', 'heading'],
  ['Mod-Alt-3', 'subheading'],
  ['Mod-Shift-7', 'numbers'],
  ['Mod-Shift-8', 'list'],
  ['Mod-Shift-9', 'quote'],
]
