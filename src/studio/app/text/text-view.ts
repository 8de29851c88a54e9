/** The text box: CodeMirror over the file's own text, as a word processor or as plain Markdown. */

import { history } from '@codemirror/commands'
import { forceParsing } from '@codemirror/language'
import { Compartment, Transaction } from '@codemirror/state'
import { EditorView, keymap, placeholder } from '@codemirror/view'
import { diffLines } from 'diff'
import type { LineNote } from '../../desk/line-note.js'
import { ACTIONS, type Action, type ActionName, act, guard } from '../edits/actions.js'
import { composed } from '../edits/composing.js'
import { isWritten } from '../edits/edit.js'
import { type as typeIn } from '../edits/typing.js'
import { difference } from '../model/layout.js'
import { model, wholePost } from '../model/post.js'
import type { Place } from '../parts/api.js'
import { Arrivals } from './arrivals.js'
import { completion } from './completion.js'
import { copying } from './copying.js'
import { commonKeys, wordProcessorKeys } from './keys.js'
import { mouse } from './mouse.js'
import { styling } from './styling.js'
import type { Tool } from './tool-list.js'
import { PICTURE_SHOWN } from './widgets.js'

const PARSE_MS = 300
const DIFF_MS = 200

/** Line by line, so that what lies between two changes stays in place. */
function changesBetween(old: string, text: string) {
  const changes = []
  let [at, removed, added] = [0, '', '']
  for (const part of [...(diffLines(old, text, { timeout: DIFF_MS }) ?? []), undefined]) {
    if (part?.removed) removed += part.value
    else if (part?.added) added += part.value
    else {
      if (removed || added) changes.push(difference(removed, added, at))
      at += removed.length + (part?.value.length ?? 0)
      ;[removed, added] = ['', '']
    }
  }
  return changes.length > 0 ? changes : difference(old, text)
}

export interface TextListener {
  edited(): void
  failed(message: string): void
}

export class TextView {
  readonly view: EditorView
  readonly arrivals: Arrivals
  /** Whether the Markdown is shown as it is written. */
  isSource = false
  /** Hears of a tool that needs a file or an address. */
  ask: (name: Exclude<Tool['name'], ActionName>) => void = () => {}
  /** Hears which part of a picture or a table has been clicked. */
  onThing: (part: Element) => void = () => {}
  private readonly watchers = new Set<() => void>()
  private underlining?: Promise<typeof import('./underlining.js') | undefined>
  private readonly mode = new Compartment()

  constructor(
    parent: HTMLElement,
    doc: string,
    readonly place: Place,
    listener: TextListener,
  ) {
    this.arrivals = new Arrivals(this, listener.failed)
    const extensions = [
      model,
      history(),
      this.mode.of(this.wordProcessor()),
      commonKeys,
      placeholder('Begin writing. Type / for headings, pictures and more.'),
      EditorView.lineWrapping,
      EditorView.scrollMargins.of(() => ({
        top: 140,
        bottom: 60 + (document.querySelector('.panel')?.clientHeight ?? 0),
      })),
      EditorView.contentAttributes.of({
        'aria-label': 'Text',
        spellcheck: 'true',
        autocapitalize: 'sentences',
        tabindex: '0',
      }),
      this.arrivals.extension,
      EditorView.updateListener.of(({ docChanged, transactions }) => {
        if (docChanged && !transactions.some((each) => each.annotation(Transaction.remote))) listener.edited()
        if (transactions.length > 0) this.tell()
      }),
    ]
    this.view = new EditorView({ parent, doc, extensions })
    this.view.dom.addEventListener(PICTURE_SHOWN, () => this.arrivals.added.length > 0 && this.showCursor())
    forceParsing(this.view, doc.length, PARSE_MS)
    this.view.dispatch({ selection: { anchor: 0 } })
  }

  private wordProcessor() {
    return [
      guard,
      styling(this.place),
      completion(this.place, (tool) => this.use(tool.name)),
      wordProcessorKeys,
      keymap.of([{ key: 'Mod-k', run: () => this.use('link') ?? true, preventDefault: true }]),
      mouse((part) => this.onThing(part)),
      copying,
    ]
  }

  get text(): string {
    return this.view.state.doc.toString()
  }

  /** `watcher` is called after each change of the text or the selection. Returns the way to stop that. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher)
    return () => this.watchers.delete(watcher)
  }

  tell(): void {
    for (const watcher of this.watchers) watcher()
  }

  act(action: Action, userEvent?: string): void {
    const word = composed(this.view.state)
    if (word) this.view.dispatch(word)
    act(this.view, action, userEvent)
  }

  /** For after a picture has loaded, or a panel has come up, which may have put the cursor out of sight. */
  showCursor(): void {
    const { main } = this.view.state.selection
    if (main.empty) this.view.dispatch({ effects: EditorView.scrollIntoView(main) })
  }

  use(name: Tool['name']): void {
    this.view.focus()
    if (name in ACTIONS) this.act(ACTIONS[name as ActionName])
    else if (name === 'postLink') this.act((edit) => typeIn(edit, '[['), 'input.type')
    else this.ask(name as Parameters<TextView['ask']>[0])
  }

  showSource(isSource: boolean): void {
    this.isSource = isSource
    const asWritten = EditorView.editorAttributes.of({ class: 'as-written' })
    this.view.dispatch({ effects: this.mode.reconfigure(isSource ? asWritten : this.wordProcessor()) })
    this.view.dispatch({ selection: this.view.state.selection, scrollIntoView: true })
    this.view.focus()
  }

  /** Changes only the part that differs, so that the cursor stays. */
  replace(text: string): void {
    this.view.dispatch({
      changes: changesBetween(this.text, text),
      annotations: [isWritten.of(true), Transaction.remote.of(true), Transaction.addToHistory.of(false)],
    })
  }

  /** The whole of each link and picture that `written` is a part of on that line, or else the line. */
  private rangeOf(number: number, written?: string) {
    const { state } = this.view
    const line = state.doc.line(Math.max(1, Math.min(number, state.doc.lines)))
    const at = written ? state.sliceDoc(line.from, line.to + written.length).indexOf(written) : -1
    if (!written || at < 0) return { from: line.from, to: line.to }
    const [from, to, open] = [line.from + at, line.from + at + written.length, wholePost(state)]
    if (this.isSource) return { from, to, isExact: true }
    const [start, end] = [open.spotAt(from, -1), open.spotAt(to)]
    // A link's address is hidden behind its words.
    const letters = open.lettersAt(start)
    const link = start.at === end.at && letters[start.at - 1]?.marks.find(({ href }) => href)
    const first = link ? letters.findIndex(({ marks }) => marks.includes(link)) : start.at
    const shownFrom = open.positionOf({ ...start, at: first }, 1)
    return { from: Math.min(shownFrom, open.positionOf(end)), to: open.positionOf(end), isExact: true }
  }

  /** `offset` is the number of the file's lines before the text. */
  async showNotes(notes: LineNote[], offset: number): Promise<void> {
    // Most posts never have one, so the code that underlines comes with the first.
    if (notes.length > 0) this.underlining ??= import('./underlining.js').catch(() => undefined)
    const { setDiagnostics } = (await this.underlining) ?? {}
    const { state, composing } = this.view
    if (composing || !setDiagnostics) return
    const diagnostics = notes.flatMap(({ line = 0, written, message }) =>
      line <= offset || line - offset > state.doc.lines
        ? []
        : { ...this.rangeOf(line - offset, written), message, severity: 'warning' as const },
    )
    this.view.dispatch(setDiagnostics(state, diagnostics))
  }

  goTo(line: number, written?: string): void {
    const { from, to, isExact } = this.rangeOf(line, written)
    this.view.dispatch({ selection: { anchor: from, head: isExact ? to : from }, scrollIntoView: true })
    this.view.focus()
  }
}
