/*
 * One open post, between the editor and its file. It saves as the user types, one request at a time, and takes in what
 * another program has changed while there is nothing to save. What cannot be saved, or not in time, is kept in the
 * browser, and is saved when the post is next opened.
 */
import type { Editable, PostFields } from '../../desk/document.js'
import type { Standing } from '../../desk/post-state.js'
import { call, type Given, type Listener, messageOf, type Place, type Result } from '../parts/api.js'
import { Offline } from '../parts/line.js'
import { UnsavedSlot } from './unsaved.js'

const SAVE_MS = 500
const RETRY_MS = 1500
/** A post's state can change while its file does not, as when it goes out at its time. Asking costs more than a hash. */
const WATCHES_PER_STANDING = 3
const EARLIER_BODIES = 5
const HANDED_OVER =
  'The studio has been started again, and has saved this. Go on in the tab with its new link.'

/** In a browser, another device's text may have taken the place of this one, which is then in a copy. */
type Opened = Result<'open'> & { theirs?: string }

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
  /** The last save failed because the studio is down. */
  isOffline = false
  /** The path of the other text, once this one has had to go into a copy. */
  theirs?: string
  readBody: () => string = () => ''
  listener?: DraftListener
  private head = ''
  private changes: Partial<PostFields> = {}
  private edits = 0
  private savedEdits = 0
  private earlier: string[] = []
  private isReplacing = false
  private watches = 0
  private watching?: Promise<void>
  private timer?: number
  private turn: Promise<unknown> = Promise.resolve()
  private readonly id = crypto.randomUUID()
  private readonly slot: UnsavedSlot

  constructor(
    dir: string,
    readonly handle: string,
    public path: string,
  ) {
    this.slot = new UnsavedSlot(dir, this.id)
  }

  get isKeptInBrowser(): boolean {
    return this.slot.isFilled
  }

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

  /** Has the next save keep a body as an earlier version. The first is the likeliest to be missed. */
  keepEarlier(body: string): void {
    if (this.isReplacing) return
    this.earlier = [...this.earlier, body]
    if (this.earlier.length > EARLIER_BODIES) this.earlier.splice(1, 1)
  }

  /** After a restart this page's link no longer works, but a page with the new one saves for it. */
  hear(event: StorageEvent): void {
    if (!this.isOffline || this.slot.takenBy(event) !== this.edits) return
    Object.assign(this, { savedEdits: this.edits, error: undefined, lost: HANDED_OVER })
    this.slot.empty()
    this.listener?.changed()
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
      const { document, hash, standing, movedTo, theirs }: Opened = await call('open', {
        ...this.place,
        known: isMended ? '' : (known ?? this.hash),
        withStanding: ++this.watches % WATCHES_PER_STANDING === 0,
      })
      if (movedTo) this.path = movedTo
      if (theirs) this.theirs = theirs
      // A post that has no file yet has nothing new in it.
      if (document && this.isSaved && (hash || !this.listener)) {
        this.take(document)
        this.hash = hash
      }
      if (standing && this.isSaved) this.standing = standing
      this.lost = undefined
      this.listener?.changed()
    })
  }

  /** For calling often. A studio that is down matters only once there is something to save. */
  watch(): Promise<void> {
    this.watching ??= this.load()
      .catch((error) => {
        if (!(error instanceof Offline)) this.lost = messageOf(error)
        this.listener?.changed()
      })
      .finally(() => {
        this.watching = undefined
      })
    return this.watching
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
    Object.assign(this, { head, fields, changes: {}, isReplacing: true })
    if (this.listener) this.listener.replaced(body)
    else this.readBody = () => body
    this.isReplacing = false
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work)
    this.turn = result.catch(() => {})
    return result
  }

  private get request(): Given<'save'> {
    const { hash: base, head, changes, earlier, id, edits } = this
    return { ...this.place, base, head, changes, body: this.readBody(), earlier, tab: { id, edits } }
  }

  private async send(): Promise<void> {
    const { edits, request } = this
    try {
      const { path, hash, head, standing, fields, theirs = this.theirs, fault } = await call('save', request)
      // As they were typed, since the file has a title without the space that was just put after it.
      if (fields) this.fields = { ...fields, ...this.changes }
      const later = Object.entries(this.changes).filter(
        ([key, value]) => value !== request.changes[key as keyof PostFields],
      )
      this.changes = Object.fromEntries(later)
      this.earlier = this.earlier.filter((body) => !request.earlier?.includes(body))
      Object.assign(this, { path, hash, head, standing, theirs })
      Object.assign(this, { error: fault, lost: undefined, isOffline: false, savedEdits: edits })
    } catch (error) {
      this.isOffline = error instanceof Offline
      if (!this.isSaved) this.error = messageOf(error)
      this.timer ??= window.setTimeout(() => this.save(), RETRY_MS)
    }
    if (this.error || this.slot.isFilled) this.keepInBrowser()
    this.listener?.changed()
  }

  private keepInBrowser(): void {
    if (this.isSaved) this.slot.empty()
    else this.slot.fill(this.request)
  }
}
