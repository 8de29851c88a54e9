/*
 * Keeps the folder on this device and the locker at the host alike. A turn takes in what the locker has that is new,
 * and then commits what is new here on top of that. The host refuses a commit if another device's came first, so no
 * device overwrites what it has not seen. `agreed` has each file as both sides last had it.
 */

import type { Bytes } from '#base/bytes'
import { sha256Hex } from '#base/crypto'
import { disk } from '#base/disk'
import { sleep } from '#base/turns'
import type { ContentFolder } from '../../author/content/content-folder.js'
import { forEachLimited } from '../../base/concurrency.js'
import { storage } from '../../base/storage.browser.js'
import { LOCKER_VERSION, type LockedFile } from '../../formats/disk/locker-index.js'
import type { LockerHead } from '../../formats/locker.js'
import { isMarkdown } from '../../post/names.js'
import { lastMoves } from '../desk/files/record.js'
import type { Archive } from './archive.js'
import { belongings, type Role, roleOf } from './belongings.js'
import { type Change, Intake } from './intake.js'
import type { Locker } from './locker.js'
import { markOf, placeOf } from './marks.js'
import { FILES_AT_ONCE, Outgoing } from './outgoing.js'

const OFFERS_KEPT = 20
const MOVES_KEPT = 30
/** The locker needs no Swarm node, and does not wait long for one. */
const CATALOGUE_MS = 3000
/** What an editor needs comes first. A note goes before its text, which it holds back. */
const FIRST: Role[] = ['note', 'text']
const LATER: Role[] = ['trash', 'file', 'version']

const agreed = storage.table<LockedFile>('agreed')
const offered = storage.table<string[]>('offered')
const heads = storage.table<LockerHead>('heads')

export class Sync {
  readonly outgoing: Outgoing
  isTakingIn = false
  isStopped = false

  constructor(
    private readonly folderOf: () => ContentFolder,
    private readonly locker: Locker,
    private readonly archive: Archive,
  ) {
    this.outgoing = new Outgoing(locker)
  }

  /** Whether this device has ever had all that was in the locker. */
  get isKnown(): boolean {
    return heads.has('last')
  }

  /** The texts that are more than copies. */
  async texts(): Promise<string[]> {
    return belongings(this.folderOf(), await this.archive.copies(), 0).filter(isMarkdown)
  }

  /** The files that belong in the locker, and are not there as they are here. */
  async unsafe(): Promise<string[]> {
    const wanted = belongings(this.folderOf(), await this.archive.copies(), 0)
    return wanted.filter(
      (path) => agreed.get(path)?.hash !== markOf(path)?.hash || !agreed.get(path)?.parts.length,
    )
  }

  /** Says whether the locker had changed. `onTexts` hears when those are in, and the rest is yet to come. */
  async takeIn(onTexts: () => void): Promise<boolean> {
    const [head, last] = [await this.locker.head(), heads.get('last')]
    if (head.series === last?.series && head.turn === last.turn) return false
    this.isTakingIn = true
    await this.takeFrom(head, onTexts).finally(() => (this.isTakingIn = false))
    return true
  }

  private async takeFrom(head: LockerHead, onTexts: () => void): Promise<void> {
    const [index, last] = [await this.locker.index(head), heads.get('last')]
    const now = index || head.index.length === 0 ? head : await this.locker.head()
    if (now.turn !== head.turn) return this.takeFrom(now, onTexts)
    // What the host has lost was not deleted by anybody.
    if (!index || (last && (head.series !== last.series || head.turn < last.turn))) {
      agreed.clear()
      heads.delete('last')
    }
    const folder = this.folderOf()
    const theirs = new Map(index?.files.filter(([path]) => roleOf(folder, path)))
    // A text leaves the locker when it is published, and then has to be in the catalogue.
    if ([...agreed.keys()].some((path) => roleOf(folder, path) === 'text' && !theirs.has(path)))
      await Promise.race([this.archive.refresh().catch(() => {}), sleep(CATALOGUE_MS)])
    const moves = new Map(
      index?.moves.flatMap(({ path, to }) =>
        roleOf(folder, folder.shown(to)) === 'text' ? [[folder.shown(path), to]] : [],
      ),
    )
    const paths = [...new Set([...theirs.keys(), ...agreed.keys()])]
    for (const role of [...FIRST, ...LATER]) {
      const changes = paths
        .filter((path) => roleOf(folder, path) === role)
        .map((path) => ({
          path,
          there: theirs.get(path),
          agreed: agreed.get(path),
          offered: offered.get(path),
          movedTo: theirs.has(path) ? undefined : moves.get(path),
        }))
      await this.takeAll(changes)
      if (role === 'text') onTexts()
    }
    offered.clear()
    heads.set('last', head)
  }

  /** What is new comes before what has gone, so that a renamed post is there all the time. */
  private async takeAll(changes: Change[]): Promise<void> {
    const intake = new Intake(this.folderOf())
    const take = async (change: Change) => {
      let [{ there }, bytes]: [Change, Bytes | undefined] = [change, undefined]
      if (there && ['take', 'both'].includes(intake.outcomeOf(change))) {
        bytes = this.bytesHere(there.hash) ?? (await this.locker.get(there.parts))
        if (!bytes || sha256Hex(bytes) !== there.hash) return this.noteLost(change.path, there)
      }
      intake.apply(change, intake.outcomeOf(change), bytes)
      if (there) agreed.set(change.path, there)
      else agreed.delete(change.path)
    }
    const differing = changes.filter(({ there, agreed }) => JSON.stringify(there) !== JSON.stringify(agreed))
    await forEachLimited(
      differing.filter(({ there }) => there),
      FILES_AT_ONCE,
      take,
    )
    for (const change of differing.filter(({ there }) => !there)) await take(change)
  }

  private bytesHere(hash: string): Bytes | undefined {
    const same = [...agreed].find(([path, file]) => file.hash === hash && markOf(path)?.hash === hash)
    return same && disk.read(placeOf(same[0]))
  }

  /** It stays in the index with no parts, so that a device which has it does not take it for deleted. */
  private noteLost(path: string, file: LockedFile): void {
    agreed.set(path, { ...file, parts: [] })
  }

  /** Says whether there is more to send. */
  sendOut(): Promise<boolean> {
    return this.commit().catch((error) =>
      this.outgoing.giveWay(error) ? this.sendOut() : Promise.reject(error),
    )
  }

  private async commit(): Promise<boolean> {
    const [folder, head] = [this.folderOf(), heads.get('last')]
    if (!head) return true
    const { files, isWhole } = await this.outgoing.next(folder, await this.archive.copies(), agreed)
    for (const [path, file] of agreed) if (file.parts.length === 0 && !markOf(path)) files.set(path, file)
    const isSame = (path: string) => JSON.stringify(files.get(path)) === JSON.stringify(agreed.get(path))
    const changed = [...new Set([...files.keys(), ...agreed.keys()])].filter((path) => !isSame(path))
    if (changed.length === 0) return !isWhole
    for (const path of changed)
      offered.set(path, [...(offered.get(path) ?? []), files.get(path)?.hash ?? ''].slice(-OFFERS_KEPT))
    // A device whose storage is full needs the locker all the more.
    await storage.save().catch((error) => (storage.isReplaced ? Promise.reject(error) : undefined))
    if (this.isStopped) return false
    const moves = lastMoves(folder, MOVES_KEPT)
    const answer = await this.locker.commit(head, { version: LOCKER_VERSION, files: [...files], moves })
    if (!answer.isCommitted) {
      const isHit = (parts: string[]) => parts.some((part) => answer.missing.includes(part))
      this.outgoing.forget(isHit)
      for (const [path, file] of agreed) if (isHit(file.parts)) this.noteLost(path, file)
      return true
    }
    for (const path of changed) agreed.delete(path)
    for (const [path, file] of files) if (!agreed.has(path)) agreed.set(path, file)
    heads.set('last', answer.head)
    offered.clear()
    this.outgoing.forget(() => true)
    return !isWhole
  }
}
