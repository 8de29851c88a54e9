/** Finds where blocks begin and end, and again only near a change. What is within a block is read by marked. */
import { defineLanguageFacet, Language } from '@codemirror/language'
import { type MarkdownConfig, parser, Table } from '@lezer/markdown'

const NOTE = /^\[\^[^\]\n]+\]:/
const NOTE_INDENT = 4

const footnotes: MarkdownConfig = {
  defineNodes: [
    {
      name: 'Footnote',
      block: true,
      composite(_, line) {
        if (line.next < 0) return true
        if (line.indent < line.baseIndent + NOTE_INDENT) return false
        line.moveBaseColumn(line.baseIndent + NOTE_INDENT)
        return true
      },
    },
    'FootnoteMark',
  ],
  parseBlock: [
    {
      name: 'Footnote',
      before: 'LinkReference',
      parse(cx, line) {
        const [mark] = (cx.depth === 1 && NOTE.exec(line.text)) || []
        if (!mark) return false
        cx.startComposite('Footnote', 0)
        cx.addElement(cx.elt('FootnoteMark', cx.lineStart, cx.lineStart + mark.length))
        line.moveBase(line.skipSpace(mark.length))
        return null
      },
      endLeaf: (cx, line) => cx.parentType().name === 'Footnote' && !/^(?: {4}|\t)/.test(line.text),
    },
  ],
}

const INLINE = 'Escape Entity InlineCode HTMLTag Emphasis HardBreak Link Image LinkEnd'

export const blockParser = parser.configure([Table, footnotes, { remove: INLINE.split(' ') }])

export const blockLanguage = new Language(defineLanguageFacet(), blockParser, [], 'markdown')
