/** What is pasted, dropped or chosen. It may have to go to the studio's server first, while the typing goes on. */

import { Transaction } from '@codemirror/state'
import { EditorView } from '@codemirror/view'
import type { Action } from '../edits/actions.js'
import { Edit } from '../edits/edit.js'
import { insertPicture, moveOn } from '../edits/inserting.js'
import { isInCode, setLink } from '../edits/marking.js'
import { paste, pasteText } from '../edits/pasting.js'
import { isEmpty } from '../model/blocks.js'
import { type Spot, wholePost } from '../model/post.js'
import { whileAdding } from '../parts/adding.js'
import { messageOf, upload } from '../parts/api.js'
import { OWN_COPY } from './copying.js'
import { fromRichText, isRich } from './rich-text.js'
import type { TextView } from './text-view.js'

/** A place in the text, kept in step with the typing. `from` is the start of a selection that ends there. */
type Mark = { at: number; from?: number }

const isPicture = ({ type, name }: File) => type.startsWith('image/') || /\.hei[cf]$/i.test(name)

export class Arrivals {
  private done: Promise<unknown> = Promise.resolve()
  /** Before each picture that has been put in and has not been described yet. */
  added: Mark[] = []
  private readonly waiting = new Set<Mark>()

  readonly extension = [
    EditorView.domEventHandlers({
      paste: ({ clipboardData }) => !!clipboardData && this.paste(clipboardData),
      drop: (event, view) =>
        this.addFiles([...(event.dataTransfer?.files ?? [])], view.posAtCoords(event) ?? undefined),
    }),
    EditorView.updateListener.of(({ changes, transactions }) => {
      for (const mark of this.waiting) {
        const { at, from = at } = mark
        // Typing may have replaced the selection already.
        mark.from = changes.mapPos(from, -1)
        mark.at = changes.touchesRange(from, at) ? mark.from : changes.mapPos(at, -1)
      }
      for (const mark of this.added)
        mark.at = changes.mapPos(mark.at, changes.touchesRange(mark.at) === 'cover' ? 1 : -1)
      // Whoever goes on writing does not want to describe them now.
      const goesOn = (each: Transaction) =>
        !['input.picture', 'input.type.field', undefined].includes(each.annotation(Transaction.userEvent))
      if (transactions.some(goesOn)) this.added = []
    }),
  ]

  constructor(
    private readonly text: Pick<TextView, 'view' | 'place' | 'act' | 'tell' | 'isSource'>,
    readonly failed: (message: string) => void,
  ) {}

  private paste(data: DataTransfer): boolean {
    const [plain, html] = [data.getData('text/plain'), data.getData('text/html')]
    const own = data.getData(OWN_COPY)
    // Word adds a picture of the text that is copied.
    if ((!plain || !html) && this.addFiles([...data.files])) return true
    const edit = new Edit(this.text.view.state)
    if (isInCode(edit)) return false
    const isLink = !edit.isCursor && !edit.isAll && /^https?:\/\/\S+$/.test(plain)
    if (this.text.isSource && !isRich(html)) return false
    if (isLink) this.text.act((linking) => setLink(linking, plain))
    else if (own) this.text.act((pasting) => paste(pasting, own), 'input.paste')
    else if (isRich(html)) this.pasteRich(html, plain)
    else return false
    return true
  }

  /** Has `arrive` find what to do, and does that at the place where the cursor was. Returns once it is known. */
  private later(
    mark: Mark,
    userEvent: string,
    arrive: () => Promise<Action | undefined>,
    then?: () => void,
  ): void {
    this.waiting.add(mark)
    this.done = this.done.then(async () => {
      const action = await arrive().catch((error) => this.failed(messageOf(error)))
      if (!action) return
      const { view } = this.text
      const range = { from: mark.from ?? mark.at, to: mark.at }
      const { main } = view.state.selection
      const isThere = main.from === range.from && main.to === range.to
      const edit = new Edit(view.state, range)
      action(edit)
      const made = edit.done(userEvent)
      view.dispatch(isThere ? made : { ...made, selection: undefined, scrollIntoView: false })
      mark.at = (made.selection as { head: number }).head
      mark.from = undefined
      then?.()
    })
  }

  private release(mark: Mark): void {
    this.done = whileAdding(this.done.then(() => this.waiting.delete(mark)))
  }

  /** If it cannot be converted, the plain text goes in. */
  private pasteRich(html: string, plain: string): void {
    const { from, to } = this.text.view.state.selection.main
    const mark = { at: to, from }
    const fail = (error: unknown) => void this.failed(messageOf(error))
    const store = async (file: File) => (await upload(this.text.place, file).catch(fail)) ?? ''
    let problems: string[] = []
    const arrive = async (): Promise<Action> => {
      const rich = await fromRichText(html, store).catch(fail)
      const [before, after] = [/^ /, / $/].map((space) => (rich && space.test(plain) ? ' ' : ''))
      problems = rich?.problems ?? []
      return (edit) => (rich ? paste(edit, before + rich.markdown + after) : pasteText(edit, plain))
    }
    this.later(
      mark,
      'input.paste',
      arrive,
      () => problems.length > 0 && this.failed([...new Set(problems)].join(' ')),
    )
    this.release(mark)
  }

  /** Says whether there were any. What is no picture is offered as a download. */
  addFiles(files: File[], at?: number, kind?: 'picture' | 'attachment'): boolean {
    const { view, place } = this.text
    if (files.length === 0) return false
    if (at !== undefined) view.dispatch({ selection: { anchor: at } })
    const mark = { at: view.state.selection.main.to }
    for (const file of files) {
      const as = kind ?? (isPicture(file) ? 'picture' : 'attachment')
      let spot: Spot | undefined
      const arrive = async (): Promise<Action> => {
        const href = await upload(place, file, as).catch((error) => {
          throw new Error(`“${file.name}” was not added. ${messageOf(error)}`)
        })
        return (edit) => {
          const isAlone = isEmpty(edit.block)
          if (as === 'picture') spot = insertPicture(edit, { href, alt: '', caption: '' })
          else setLink(edit, href, file.name)
          if (as === 'attachment' && isAlone) moveOn(edit)
        }
      }
      this.later(mark, 'input.picture', arrive, () => {
        if (spot) this.added = [...this.added, { at: wholePost(view.state).positionOf(spot, 1) }]
        this.text.tell()
      })
    }
    this.release(mark)
    return true
  }
}
