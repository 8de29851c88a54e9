/*
 * Who may read an author's members-only posts.
 *
 * Bee encrypts each upload under the key of the moment, and changes that key when somebody is removed. So time falls
 * into epochs, and a post can be read by whoever was added before its epoch ended. The author's site lists each
 * epoch's last history. Who the members are is in the site too, encrypted for the author's key alone.
 */

import type { Bytes } from '#base/bytes'
import type { Session } from '../../folder/session.js'
import type { CatalogueHead } from '../../formats/catalogue.js'
import type { Entry } from '../../formats/entry.js'
import {
  type BundledFile,
  decryptMemberList,
  encryptMemberList,
  keyedVersion,
  type Member,
  pack,
} from '../../formats/members-only.js'
import type { AccessControl } from '../../swarm/bee/own-node.js'
import type { Signer } from '../../swarm/chunks/signer.js'
import { LINE_ENDS, withLineEnds } from '../content/spellings.js'

export type Membership = NonNullable<CatalogueHead['readers']>
type Encrypted = NonNullable<Entry['members']>

/** A post's files as they are encrypted, with the line ends that make them a `known` version if any do. */
export function bundleOf(signer: Signer, files: BundledFile[], known: (string | undefined)[]) {
  const spelled = (end?: string) => {
    const bundle = pack(
      files.map(({ path, bytes }) => ({ path, bytes: end ? withLineEnds(bytes, end) : bytes })),
    )
    return { bundle, version: keyedVersion(signer, bundle) }
  }
  const own = spelled()
  const others = known.includes(own.version) || !known.some(Boolean) ? [] : LINE_ENDS.map(spelled)
  return others.find(({ version }) => known.includes(version)) ?? own
}

export class Members {
  private node?: Promise<{ access: AccessControl; batch: string; publisher: string }>
  private granting?: Promise<Membership>

  /** `renew` encrypts every post again, for those who are members now. */
  constructor(
    private readonly session: Session,
    readonly signer: Signer,
    public membership: Membership | undefined,
    private readonly renew = false,
  ) {}

  get list(): Member[] {
    return this.membership ? decryptMemberList(this.signer, this.membership.sealedList) : []
  }

  /** The same members, for a new key. */
  handOver(signer: Signer): Membership | undefined {
    return this.membership && { ...this.membership, sealedList: encryptMemberList(signer, this.list) }
  }

  private connect() {
    const { blog, uploader } = this.session
    const { access } = blog.requireOwnBatch('A members-only post').own
    this.node ??= access.nodeKey().then((publisher) => ({
      access,
      publisher,
      batch: uploader?.batch.id ?? '',
    }))
    return this.node
  }

  /** A grant belongs to one node and is paid for by one batch. With another of either, a new epoch begins. */
  private grant(): Promise<Membership> {
    this.granting ??= this.connect().then(async ({ access, batch, publisher }) => {
      if (this.membership?.publisher === publisher && this.membership.batch === batch && !this.renew)
        return this.membership
      const { list, history } = await access.createGrant(batch, [
        ...new Set([publisher, ...this.list.map(({ key }) => key)]),
      ])
      const epochs = [...(this.membership?.epochs ?? []), history]
      this.membership = {
        publisher,
        batch,
        list,
        epochs,
        sealedList: encryptMemberList(this.signer, this.list),
      }
      return this.membership
    })
    return this.granting
  }

  async change(add: Member[], remove: string[]): Promise<void> {
    const { access, batch, publisher } = await this.connect()
    const membership = await this.grant()
    const { epochs } = membership
    const before = this.list
    const isNew = (key: string) => key !== publisher && !before.some((member) => member.key === key)
    const change = {
      add: add.map(({ key }) => key).filter(isNew),
      revoke: remove.filter((key) => key !== publisher),
    }
    const grant = { list: membership.list, history: epochs.at(-1) as string }
    const { list, history } =
      change.add.length + change.revoke.length > 0 ? await access.changeGrant(batch, grant, change) : grant
    const after = [
      ...before.filter(({ key }) => !remove.includes(key) && !add.some((member) => member.key === key)),
      ...add,
    ]
    const ended = change.revoke.length > 0 ? epochs : epochs.slice(0, -1)
    this.membership = {
      ...membership,
      list,
      epochs: [...ended, history],
      sealedList: encryptMemberList(this.signer, after),
    }
  }

  /** Whether a published encryption will still do for this version. */
  holds(encrypted: Encrypted | undefined, version: string): encrypted is Encrypted {
    const batch = this.session.uploader?.batch.id
    return encrypted?.version === version && !this.renew && (batch ?? encrypted.batch) === encrypted.batch
  }

  async encrypt(bundle: Bytes, version: string): Promise<Encrypted> {
    const { access, batch, publisher } = await this.connect()
    if (this.session.dryRun) return { version, publisher, batch, ref: '', epoch: 0 }
    const { epochs } = await this.grant()
    return {
      version,
      publisher,
      batch,
      ref: await access.upload(batch, epochs.at(-1) as string, bundle),
      epoch: epochs.length - 1,
    }
  }
}
