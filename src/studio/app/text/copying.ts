/** A copy is plain words and HTML to other programs, and has its Markdown with it for a paste here. */
import { EditorView } from '@codemirror/view'
import { marked } from 'marked'
import { act } from '../edits/actions.js'
import { Edit } from '../edits/edit.js'
import { isInCode } from '../edits/marking.js'
import { copied, copiedText } from '../edits/pasting.js'
import { removeSelected } from '../edits/removing.js'

export const OWN_COPY = 'text/x-waggle-markdown'

function copy({ type, clipboardData }: ClipboardEvent, view: EditorView): boolean {
  const edit = new Edit(view.state)
  if (!clipboardData || view.state.selection.main.empty) return true
  clipboardData.setData('text/plain', copiedText(edit))
  const isCode = edit.from.index === edit.to.index && isInCode(edit)
  if (!isCode) {
    const markdown = copied(view.state)
    clipboardData.setData(OWN_COPY, markdown)
    clipboardData.setData('text/html', marked.parse(markdown, { async: false }))
  }
  if (type === 'cut') act(view, removeSelected, 'delete.cut')
  return true
}

export const copying = EditorView.domEventHandlers({ copy, cut: copy })
