/*
 * The readers of an author's members-only posts.
 *
 * Bee encrypts each upload under the key of the moment, and changes that key when somebody is removed. So time falls
 * into epochs, and a post can be read by whoever was added before its epoch ended. The author's site lists each
 * epoch's last history. Who the readers are is in the site too, encrypted for the author's key alone.
 */
import { createCipheriv, createDecipheriv, hash } from 'node:crypto'
import { BlogError } from '../../base/errors.js'
import type { Session } from '../../folder/session.js'
import type { Head } from '../../formats/catalogue.js'
import type { Entry } from '../../formats/entry.js'
import { type BundledFile, unpack } from '../../formats/members-only.js'
import { changeGrant, createGrant, downloadSealed, nodeKey, uploadSealed } from '../../swarm/bee/access.js'
import type { BeeClient } from '../../swarm/bee/bee-client.js'
import { invalid } from '../../swarm/chunks/errors.js'
import type { Signer } from '../../swarm/chunks/signer.js'

export type Readers = NonNullable<Head['readers']>
type Seal = NonNullable<Entry['members']>

export interface Reader {
  key: string
  name?: string
}

/** Changes when a post does, and tells nothing about it to anyone without the key. */
export const sealVersion = (signer: Signer, bundle: Buffer): string =>
  signer.tag(`waggle sealed 1 ${hash('sha256', bundle)}`).toString('hex')

export class Circle {
  private node?: Promise<{ client: BeeClient; batch: string; publisher: string }>
  private granting?: Promise<Readers>

  /** `renew` encrypts every post again, for those who are readers now. */
  constructor(
    private readonly session: Session,
    readonly signer: Signer,
    public readers: Readers | undefined,
    private readonly renew = false,
  ) {}

  get list(): Reader[] {
    if (!this.readers) return []
    const bytes = Buffer.from(this.readers.sealedList, 'base64')
    const decipher = createDecipheriv(
      'aes-256-gcm',
      this.signer.tag('waggle readers 1'),
      bytes.subarray(0, 12),
    ).setAuthTag(bytes.subarray(12, 28))
    try {
      return JSON.parse(String(Buffer.concat([decipher.update(bytes.subarray(28)), decipher.final()])))
    } catch {
      throw invalid('the list of members cannot be decrypted with this key')
    }
  }

  private sealList(list: Reader[], signer = this.signer): string {
    const text = JSON.stringify(list)
    const nonce = signer.tag(`waggle readers nonce ${text}`).subarray(0, 12)
    const cipher = createCipheriv('aes-256-gcm', signer.tag('waggle readers 1'), nonce)
    const encrypted = Buffer.concat([cipher.update(text), cipher.final()])
    return Buffer.concat([nonce, cipher.getAuthTag(), encrypted]).toString('base64')
  }

  /** The same readers, for a new key. */
  handOver(signer: Signer): Readers | undefined {
    return this.readers && { ...this.readers, sealedList: this.sealList(this.list, signer) }
  }

  private connect() {
    const { blog, courier } = this.session
    const { client } = blog.requireNode('A members-only post')
    this.node ??= nodeKey(client).then((publisher) => ({ client, publisher, batch: courier?.batch.id ?? '' }))
    return this.node
  }

  /** A grant belongs to one node and is paid for by one batch. With another of either, a new epoch begins. */
  private grant(): Promise<Readers> {
    this.granting ??= this.connect().then(async ({ client, batch, publisher }) => {
      if (this.readers?.publisher === publisher && this.readers.batch === batch && !this.renew)
        return this.readers
      const { list, history } = await createGrant(client, batch, [
        ...new Set([publisher, ...this.list.map(({ key }) => key)]),
      ])
      const epochs = [...(this.readers?.epochs ?? []), history]
      this.readers = { publisher, batch, list, epochs, sealedList: this.sealList(this.list) }
      return this.readers
    })
    return this.granting
  }

  async change(add: Reader[], remove: string[]): Promise<void> {
    const { client, batch, publisher } = await this.connect()
    const readers = await this.grant()
    const { epochs } = readers
    const before = this.list
    const isNew = (key: string) => key !== publisher && !before.some((reader) => reader.key === key)
    const change = {
      add: add.map(({ key }) => key).filter(isNew),
      revoke: remove.filter((key) => key !== publisher),
    }
    const grant = { list: readers.list, history: epochs.at(-1) as string }
    const { list, history } =
      change.add.length + change.revoke.length > 0 ? await changeGrant(client, batch, grant, change) : grant
    const after = [
      ...before.filter(({ key }) => !remove.includes(key) && !add.some((reader) => reader.key === key)),
      ...add,
    ]
    const ended = change.revoke.length > 0 ? epochs : epochs.slice(0, -1)
    this.readers = { ...readers, list, epochs: [...ended, history], sealedList: this.sealList(after) }
  }

  /** Whether a published seal will still do for this version. */
  holds(seal: Seal | undefined, version: string): seal is Seal {
    const batch = this.session.courier?.batch.id
    return seal?.version === version && !this.renew && (batch ?? seal.batch) === seal.batch
  }

  async seal(bundle: Buffer, version: string): Promise<Seal> {
    const { client, batch, publisher } = await this.connect()
    if (this.session.dryRun) return { version, publisher, batch, ref: '', epoch: 0 }
    const { epochs } = await this.grant()
    return {
      version,
      publisher,
      batch,
      ref: await uploadSealed(client, batch, epochs.at(-1) as string, bundle),
      epoch: epochs.length - 1,
    }
  }
}

/** A members-only post's source and files, if this node may read them. */
export async function openSealed(
  client: BeeClient,
  head: Head,
  { slug, members }: Entry,
): Promise<BundledFile[]> {
  const history = members && head.readers?.epochs[members.epoch]
  const key = await nodeKey(client)
  const bundle =
    members && history ? await downloadSealed(client, members.ref, members.publisher, history) : undefined
  if (bundle) return unpack(bundle)
  throw new BlogError(
    `"${slug}" is for members, and this node cannot read it, or it has expired. Its author admits the node with: blog members add <handle> ${key}`,
  )
}
