/*
 * One open post, between the editor and its file. It saves as the user types, one request at a time, and takes in what
 * another program has changed while there is nothing to save. What cannot be saved, or not in time, is kept in the
 * browser, and is saved when the post is next opened.
 */
import type { Editable, PostFields } from '../../desk/document.js'
import type { Standing } from '../../desk/post-state.js'
import { call, type Given, type Listener, messageOf, Offline, type Place } from '../parts/api.js'

const SAVE_MS = 500
const RETRY_MS = 1500

export interface DraftListener {
  /** Anything that the page shows has changed, other than the body. */
  changed(): void
  /** The file has another body now. */
  replaced(body: string): void
}

export class Draft implements Place {
  fields: PostFields | null = null
  standing: Standing = { state: 'draft' }
  /** Empty until it has a file. */
  hash = ''
  /** Why the file could not be read just now. */
  lost?: string
  /** Why the last save failed, or a field was left out of it. */
  error?: string
  /** The path of the other text, once this one has had to go into a copy. */
  theirs?: string
  readBody: () => string = () => ''
  listener?: DraftListener
  private head = ''
  private changes: Partial<PostFields> = {}
  private edits = 0
  private savedEdits = 0
  private isKept = false
  private timer?: number
  private turn: Promise<unknown> = Promise.resolve()
  private readonly id = crypto.randomUUID()

  constructor(
    private readonly dir: string,
    readonly handle: string,
    public path: string,
  ) {}

  get isSaved(): boolean {
    return this.edits === this.savedEdits
  }

  /** How many of the file's lines come before the body. */
  get headLines(): number {
    return this.head.split('\n').length - 1
  }

  get place(): Place {
    return { handle: this.handle, path: this.path }
  }

  edit(changes: Partial<PostFields> = {}): void {
    const isNews = this.isSaved || Object.keys(changes).length > 0
    this.edits++
    this.changes = { ...this.changes, ...changes }
    this.fields &&= { ...this.fields, ...changes }
    this.timer ??= window.setTimeout(() => this.save(), SAVE_MS)
    if (isNews) this.listener?.changed()
  }

  /** Resolves to whether all is saved. */
  save(): Promise<boolean> {
    clearTimeout(this.timer)
    this.timer = undefined
    return this.inTurn(async () => {
      if (!this.isSaved) await this.send()
      return this.isSaved
    })
  }

  /** For when the page may be about to go, and so may not see a request through. */
  leave(): void {
    this.keepInBrowser()
    void this.save()
  }

  /** Reads the file, unless there is typing to save. Throws if it cannot. */
  load(known?: string): Promise<void> {
    return this.inTurn(async () => {
      if (!this.isSaved) return
      // Front matter that could not be read may have been mended in the text.
      const isMended = !this.fields && !this.standing.fault
      const { document, hash, standing } = await call('open', {
        ...this.place,
        known: isMended ? '' : (known ?? this.hash),
      })
      if (document && this.isSaved) {
        this.take(document)
        Object.assign(this, { hash, standing })
      }
      this.lost = undefined
      this.listener?.changed()
    })
  }

  /** For calling often. A studio that is down matters only once there is something to save. */
  watch(): Promise<void> {
    return this.load().catch((error) => {
      if (!(error instanceof Offline)) this.lost = messageOf(error)
      this.listener?.changed()
    })
  }

  /** `base` is from the plan. The file is not looked at meanwhile, since it may change its name. */
  publish(base: string, listener: Listener) {
    return this.inTurn(async () => {
      this.path = await call('name', this.place)
      return call('publish', { ...this.place, base }, listener)
    }).finally(() => this.reload().catch(() => {}))
  }

  /** For after publishing, which changes the state even where it leaves the file alone. */
  reload(): Promise<void> {
    return this.load('')
  }

  private take({ head, body, fields }: Editable): void {
    Object.assign(this, { head, fields })
    if (this.listener) this.listener.replaced(body)
    else this.readBody = () => body
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work)
    this.turn = result.catch(() => {})
    return result
  }

  private get request(): Given<'save'> {
    return { ...this.place, base: this.hash, head: this.head, changes: this.changes, body: this.readBody() }
  }

  private async send(): Promise<void> {
    const [edits, request] = [this.edits, this.request]
    try {
      const { path, hash, head, standing, theirs = this.theirs, fault } = await call('save', request)
      const later = Object.entries(this.changes).filter(
        ([key, value]) => value !== request.changes[key as keyof PostFields],
      )
      this.changes = Object.fromEntries(later)
      Object.assign(this, {
        path,
        hash,
        head,
        standing,
        theirs,
        error: fault,
        lost: undefined,
        savedEdits: edits,
      })
    } catch (error) {
      this.error =
        error instanceof Offline
          ? `${error.message} This browser keeps your text until then.`
          : messageOf(error)
      this.timer ??= window.setTimeout(() => this.save(), RETRY_MS)
    }
    if (this.error || this.isKept) this.keepInBrowser()
    this.listener?.changed()
  }

  private keepInBrowser(): void {
    const key = `${unsavedPrefix(this.dir)}${this.id}`
    this.isKept = !this.isSaved
    try {
      if (this.isSaved) localStorage.removeItem(key)
      else localStorage.setItem(key, JSON.stringify(this.request))
    } catch {
      // A full or forbidden storage only costs the second line of defence.
    }
  }
}

const unsavedPrefix = (dir: string) => `unsaved ${dir} `

/** Saves what an earlier page could not. Returns the copies that had to be made, since the files had changed. */
export async function recoverUnsaved(dir: string): Promise<Place[]> {
  const copies: Place[] = []
  for (const key of Object.keys(localStorage).filter((each) => each.startsWith(unsavedPrefix(dir)))) {
    const request: Given<'save'> = JSON.parse(localStorage.getItem(key) ?? '')
    const saved = await call('save', request).catch(() => undefined)
    if (saved) localStorage.removeItem(key)
    if (saved?.theirs) copies.push({ handle: request.handle, path: saved.path })
  }
  return copies
}
