import { type Address, type ChunkStore, ZERO_ADDRESS } from '../chunks/chunk.js'
import { writeFile } from '../chunks/file-writer.js'
import { Manifest, type ManifestEntry } from './manifest.js'
import { editManifest } from './manifest-edit.js'
import { goJson, type Metadata } from './manifest-node.js'

export const INDEX_DOCUMENT = 'website-index-document'
export const ERROR_DOCUMENT = 'website-error-document'
/** Marks an entry whose chunks somebody else has uploaded. Ordinary delivery leaves them out. */
export const LINKED = 'Waggle-Linked'

/** Pending edits to a website's manifest. Reads see the edits; nothing but file chunks is written before `save`. */
export class Website {
  readonly base: Manifest
  private readonly edits = new Map<string, ManifestEntry | undefined>()

  constructor(
    readonly chunks: ChunkStore,
    root?: Address,
  ) {
    this.base = new Manifest(chunks, root)
  }

  async get(path: string): Promise<ManifestEntry | undefined> {
    return this.edits.has(path) ? this.edits.get(path) : this.base.get(path)
  }

  write(path: string, content: Uint8Array | string, type: string): Address {
    const ref = writeFile(this.chunks, content)
    this.place(path, ref, type)
    return ref
  }

  /** A gateway would serve a file as HTML for a doctype near its start. */
  writeJson(path: string, value: unknown): Address {
    return this.write(
      path,
      JSON.stringify(value).replace(/<(?=!doctype html)/gi, '\\u003c'),
      'application/json',
    )
  }

  place(path: string, ref: Address, type: string, extra?: Metadata): void {
    const Filename = path.slice(path.lastIndexOf('/') + 1)
    // A gateway would serve any file as HTML for such a name. Without one, a browser takes the name from the URL.
    const named = /\.htm/i.test(Filename) && !type.startsWith('text/html') ? undefined : { Filename }
    this.edits.set(path, { ref, metadata: { 'Content-Type': type, ...named, ...extra } })
  }

  remove(path: string): void {
    this.edits.set(path, undefined)
  }

  /** Adds to the metadata of the `/` entry. */
  async describe(settings: Metadata): Promise<void> {
    const current = this.edits.get('/')?.metadata ?? (await this.base.settings())
    this.edits.set('/', { ref: ZERO_ADDRESS, metadata: { ...current, ...settings } })
  }

  async hasChanges(): Promise<boolean> {
    const text = (entry?: ManifestEntry) => entry && entry.ref + goJson(entry.metadata ?? {})
    for (const [path, entry] of this.edits) {
      if (text(entry) !== text(await this.base.get(path))) return true
    }
    return false
  }

  save(): Promise<Address> {
    return editManifest(this.base, this.chunks, this.edits)
  }
}
