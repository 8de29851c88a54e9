import { stringOf } from '#base/bytes'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import { BlogError, unlessFaulty } from '../base/errors.js'
import { isAuthorHandle, isHandle } from '../post/names.js'
import { Signer } from '../swarm/chunks/signer.js'
import { createFile, privateDir, readText } from './files.js'

export type Environment = Readonly<Record<string, string | undefined>>

export const keyVariable = (name: string): string => `BLOG_KEY_${name.toUpperCase().replaceAll('-', '_')}`

/** The private keys of one folder: `.blog/keys/<name>.key`, or `BLOG_KEY_<NAME>` in the environment. */
export class Keys {
  private readonly signers = new Map<string, Signer | undefined>()

  constructor(
    private readonly dir: string,
    private readonly env: Environment,
  ) {}

  inEnvironment(name: string): boolean {
    return name !== 'password' && !!this.env[keyVariable(name)]
  }

  has(name: string): boolean {
    return this.inEnvironment(name) || this.hasFile(name)
  }

  /** An empty file never held a key: it is what a full disk left. */
  private hasFile(name: string): boolean {
    return (disk.factsOf(join(this.dir, fileOf(name)))?.size ?? 0) > 0
  }

  /** Where a key comes from, for messages. */
  origin(name: string): string {
    return this.inEnvironment(name) ? keyVariable(name) : fileOf(name)
  }

  /** The folder's own key, even if the environment has another. */
  onDisk(name: string): Signer | undefined {
    return Signer.fromHex(readText(this.dir, fileOf(name)) ?? '')
  }

  /** `undefined` for a damaged key too. */
  tryFind(name: string): Signer | undefined {
    return unlessFaulty(() => this.find(name))
  }

  find(name: string): Signer | undefined {
    if (!this.signers.has(name)) this.signers.set(name, this.read(name))
    return this.signers.get(name)
  }

  /** For a process that outlives changes to the keys. */
  refresh(): void {
    this.signers.clear()
  }

  private read(name: string): Signer | undefined {
    if (!this.has(name)) return undefined
    const fromEnvironment = this.inEnvironment(name)
    const secret = fromEnvironment ? this.env[keyVariable(name)] : readText(this.dir, fileOf(name))
    const signer = secret === undefined ? undefined : Signer.fromHex(secret)
    if (secret === undefined || signer) return signer
    throw new BlogError(
      fromEnvironment
        ? `${keyVariable(name)} is not a private key. Set it to 64 hex digits, or unset it.`
        : `${fileOf(name)} is not a private key. Move it away, then restore it with "blog key import ${name} <file>".`,
    )
  }

  /** Every key's name. `folders` are the handles in content/, which tell `a-b` from `a_b` in a variable's name. */
  names(folders: string[] = []): string[] {
    const fromVariables = Object.keys(this.env)
      .filter((variable) => variable.startsWith('BLOG_KEY_'))
      .map(
        (variable) =>
          folders.find((name) => keyVariable(name) === variable) ?? variable.slice(9).toLowerCase(),
      )
      .filter((name) => this.inEnvironment(name))
    return [...new Set([...this.stored(), ...fromVariables])].filter(isHandle).sort()
  }

  /** The keys that `blog key rotate` has replaced. */
  retired(handle: string): Signer[] {
    return this.stored(`${handle}.retired-`).flatMap((name) => this.find(name) ?? [])
  }

  /** Stores a key, unless there is one of that name. Returns the one that is there afterwards. */
  add(name: string, signer: Signer): Signer {
    privateDir(this.dir, 'keys')
    const path = join(this.dir, fileOf(name))
    if (disk.factsOf(path)?.size === 0) disk.remove(path)
    if (!this.has(name)) createFile(path, `${stringOf(signer.revealSecret(), 'hex')}\n`, 0o600)
    this.signers.delete(name)
    return this.find(name) as Signer
  }

  /** Only for a key that has never signed anything that counts. */
  discard(name: string): void {
    disk.remove(join(this.dir, fileOf(name)))
    this.signers.delete(name)
  }

  rename(from: string, to: string): void {
    disk.move(join(this.dir, fileOf(from)), join(this.dir, fileOf(to)))
    this.signers.clear()
  }

  isBackedUp(name: string): boolean {
    const signer = this.find(name)
    return !signer || this.inEnvironment(name) || disk.exists(this.backupMark(signer))
  }

  markBackedUp(signer: Signer): void {
    privateDir(this.dir, 'backups')
    createFile(this.backupMark(signer), '')
  }

  private backupMark(signer: Signer): string {
    return join(this.dir, '.blog', 'backups', signer.owner)
  }

  private stored(prefix = ''): string[] {
    return disk
      .names(join(this.dir, '.blog', 'keys'))
      .flatMap((file) => /^(.+)\.key$/.exec(file)?.[1] ?? [])
      .filter((name) => name.startsWith(prefix) && this.hasFile(name))
  }
}

const fileOf = (name: string) => `.blog/keys/${name}.key`

export const backupAdvice = (name: string): string =>
  `The key "${name}" exists only in this folder, and nobody can recover it. Back it up: blog key export ${name} <file>`

/** The key to sign a request to a host with: that of `owner`, or else any author's. */
export function authorKeyFor(keys: Keys, folders: string[], host: string, owner?: string): Signer {
  const all = keys.names(folders).flatMap((name) => (isAuthorHandle(name) && keys.tryFind(name)) || [])
  const key = all.find((each) => each.owner === owner) ?? all[0]
  if (key) return key
  throw new BlogError(
    `The host at ${host} answers only to an author's key, and none is here. Restore it with "blog key import <handle> <file>".`,
  )
}
