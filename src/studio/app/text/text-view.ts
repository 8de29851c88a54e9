/** The text box: CodeMirror with the studio's styling, commands, pasting and pictures. */
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { markdownLanguage } from '@codemirror/lang-markdown'
import { setDiagnostics } from '@codemirror/lint'
import { Annotation, Prec, Transaction } from '@codemirror/state'
import { EditorView, keymap, placeholder } from '@codemirror/view'
import type { LineNote } from '../../desk/line-note.js'
import { messageOf, type Place, upload } from '../parts/api.js'
import { COMMANDS, gapsAround, nodeAround, SHORTCUTS } from './commands.js'
import { completion, IN_CODE } from './completion.js'
import { KEYS } from './keys.js'
import { fromRichText, isRich } from './rich-text.js'
import { styling } from './styling.js'

const fromFile = Annotation.define<true>()
const PASTED = { userEvent: 'input.paste', scrollIntoView: true }

export interface TextListener {
  edited(): void
  /** A picture has been put in, and has no description yet. */
  added?(href: string): void
  failed(message: string): void
  choosePicture?(): void
}

export class TextView {
  readonly view: EditorView
  /** Settles when every picture and paste so far is in the text. */
  uploads: Promise<unknown> = Promise.resolve()
  /** Where each picture or paste that is on its way belongs, kept in step with the typing. */
  private readonly waiting = new Set<{ at: number; staysBefore?: boolean }>()

  constructor(
    parent: HTMLElement,
    doc: string,
    private readonly place: Place,
    private readonly listener: TextListener,
  ) {
    const choosePicture = () => {
      listener.choosePicture?.()
      return true
    }
    const extensions = [
      markdownLanguage,
      history(),
      styling(place),
      completion(place, choosePicture),
      placeholder('Begin writing. Type / for headings, pictures and more.'),
      Prec.high(keymap.of(KEYS)),
      keymap.of([
        ...SHORTCUTS.map(([key, name]) => ({ key, run: COMMANDS[name], preventDefault: true })),
        ...historyKeymap,
        ...defaultKeymap,
      ]),
      EditorView.lineWrapping,
      EditorView.scrollMargins.of(() => ({ top: 120, bottom: 80 })),
      EditorView.contentAttributes.of({
        'aria-label': 'Text',
        spellcheck: 'true',
        autocapitalize: 'sentences',
        tabindex: '0',
      }),
      EditorView.domEventHandlers({
        paste: ({ clipboardData }) => !!clipboardData && this.paste(clipboardData),
        drop: (event, view) =>
          this.addPictures([...(event.dataTransfer?.files ?? [])], view.posAtCoords(event) ?? undefined),
      }),
      EditorView.updateListener.of(({ docChanged, changes, transactions }) => {
        for (const spot of this.waiting)
          spot.at = changes.mapPos(spot.at, spot.staysBefore || spot.at === changes.length ? -1 : 1)
        if (docChanged && !transactions.some((each) => each.annotation(fromFile))) listener.edited()
      }),
    ]
    this.view = new EditorView({ parent, doc, extensions })
  }

  get text(): string {
    return this.view.state.doc.toString()
  }

  /** Changes only the part that differs, so that the cursor stays. */
  replace(text: string): void {
    const old = this.text
    let [from, same] = [0, 0]
    while (from < old.length && old[from] === text[from]) from++
    while (same < Math.min(old.length, text.length) - from && old.at(-1 - same) === text.at(-1 - same)) same++
    this.view.dispatch({
      changes: { from, to: old.length - same, insert: text.slice(from, text.length - same) },
      annotations: [fromFile.of(true), Transaction.addToHistory.of(false)],
    })
  }

  private paste(data: DataTransfer): boolean {
    const { state } = this.view
    const { from, to } = state.selection.main
    const plain = data.getData('text/plain')
    // Word adds a picture of the text that is copied.
    if ((!plain || !data.types.includes('text/html')) && this.addPictures([...data.files])) return true
    if (nodeAround(state, from, IN_CODE)) return false
    const isLink =
      from < to && /^https?:\/\/[^\s<>()]+$/.test(plain) && !nodeAround(state, from, /^(?:Link|Image|URL)$/)
    const html = data.getData('text/html')
    if (isLink) this.view.dispatch(state.replaceSelection(`[${state.sliceDoc(from, to)}](${plain})`), PASTED)
    else if (isRich(html)) this.pasteRich(html, plain)
    else return false
    return true
  }

  /** If it cannot be converted, the plain text goes in. */
  private pasteRich(html: string, plain: string): void {
    this.view.dispatch(this.view.state.replaceSelection(''), PASTED)
    const spot = { at: this.view.state.selection.main.to, staysBefore: true }
    this.waiting.add(spot)
    const fail = (error: unknown) => {
      this.listener.failed(messageOf(error))
      return undefined
    }
    const store = async (file: File) => (await upload(this.place, file).catch(fail)) ?? ''
    this.uploads = this.uploads.then(async () => {
      const rich = await fromRichText(html, store).catch(fail)
      const { state } = this.view
      const text = rich?.markdown ?? plain
      const isBlock = rich && /\n|^(?:#+|[->]|\d+\.) /.test(text)
      const [before, after] = isBlock
        ? gapsAround(state, spot.at, spot.at)
        : [/^ /, / $/].map((space) => (rich && space.test(plain) ? ' ' : ''))
      const insert = state.toText(before + text + after)
      const selection = state.selection.main.to === spot.at ? { anchor: spot.at + insert.length } : undefined
      this.waiting.delete(spot)
      this.view.dispatch({ changes: { from: spot.at, insert }, selection, ...PASTED })
      if (rich?.problems.length) this.listener.failed([...new Set(rich.problems)].join(' '))
    })
  }

  /** Says whether there were any. */
  addPictures(files: File[], at = this.view.state.selection.main.to): boolean {
    const spot = { at }
    this.waiting.add(spot)
    for (const file of files) {
      this.send(file, (href) => {
        const { state } = this.view
        const [above, below] = gapsAround(state, spot.at, spot.at)
        const insert = `${above}![](${href})${below}`
        const end = spot.at + insert.length
        const selection = state.selection.main.to === spot.at ? { anchor: end } : undefined
        this.view.dispatch({ changes: { from: spot.at, insert }, selection, ...PASTED })
        spot.at = end
        this.listener.added?.(href)
      })
    }
    void this.uploads.then(() => this.waiting.delete(spot))
    return files.length > 0
  }

  private send(file: File, then: (href: string) => void): void {
    this.uploads = this.uploads.then(() =>
      upload(this.place, file).then(then, (error) => this.listener.failed(messageOf(error))),
    )
  }

  private rewrite(pattern: RegExp, insert: string): void {
    const found = pattern.exec(this.text)
    if (found)
      this.view.dispatch({ changes: { from: found.index, to: found.index + found[0].length, insert } })
  }

  describe(href: string, description: string): void {
    const link = href.replace(/\W/g, '\\$&')
    this.rewrite(
      new RegExp(`(?<=!\\[)(?:\\\\.|[^\\]\\n])*(?=\\]\\(${link}\\))`),
      description.replace(/[[\]\\]/g, '\\$&'),
    )
  }

  /** `offset` is the number of the file's lines before the text. */
  showNotes(notes: LineNote[], offset: number): void {
    const { state, composing } = this.view
    const diagnostics = notes.flatMap(({ line = 0, message }) => {
      if (line <= offset || line - offset > state.doc.lines) return []
      const { from, to } = state.doc.line(line - offset)
      return { from, to, message, severity: 'warning' as const }
    })
    if (!composing) this.view.dispatch(setDiagnostics(state, diagnostics))
  }

  goTo(line: number, _written?: string): void {
    const { doc } = this.view.state
    this.view.dispatch({
      selection: { anchor: doc.line(Math.max(1, Math.min(line, doc.lines))).from },
      scrollIntoView: true,
    })
    this.view.focus()
  }
}
