import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { type Clock, systemClock } from '../base/clock.js'
import { BlogError, UsageError } from '../base/errors.js'
import { parseHex } from '../base/hex.js'
import {
  asFolderUrl,
  CONFIG_FILE,
  type Config,
  defaultConfig,
  hasSecret,
  isHttpUrl,
} from '../formats/config.js'
import { HOST_PREFIX } from '../formats/host.js'
import { isAuthorHandle } from '../post/names.js'
import { type Problem, say } from '../problems/problem.js'
import { BeeClient } from '../swarm/bee/bee-client.js'
import { BeeNode } from '../swarm/bee/bee-node.js'
import { doubtIndex, isIndexError, vouchForIndex } from '../swarm/store/index-check.js'
import { LocalStore } from '../swarm/store/local-store.js'
import { type Damage, openStore } from '../swarm/store/open-store.js'
import { Swarm } from '../swarm/store/swarm.js'
import { type ConfigChanges, readConfig, writeConfig } from './config.js'
import { ignoreSecrets, readDotEnv } from './dot-env.js'
import { privateDir } from './files.js'
import { findBlogDir, type IfNoBlog } from './find-blog.js'
import { HostClient } from './hosted/host-client.js'
import { HostedNode } from './hosted/hosted-node.js'
import { needsOwnBatch, SponsoredNode } from './hosted/sponsored-node.js'
import { StampedNode } from './hosted/stamped-node.js'
import { type Environment, Keys } from './keys.js'
import { Renderer } from './render/renderer.js'

export const DEFAULT_PORT = 1733

/** Shorter work reports no progress. */
export const LONG_WORK_MS = 1000

export interface Reporter {
  /** `problem` is the same as data, for a warning about a file or a post. */
  warn(message: string, problem?: Problem): void
  info(message: string): void
  /** The unit is chunks unless it is given. */
  progress(label: string, done: number, total: number, unit?: string): void
}

export interface BlogOptions {
  /** The blog's folder. By default the current one. */
  dir?: string
  /** A Bee node's URL and a batch id. They win over the environment, which wins over the config. */
  bee?: string
  batch?: string
  /** Receives warnings and progress. By default they are dropped. */
  reporter?: Partial<Reporter>
}

/** What a process takes from its surroundings. The command line passes its own, and so do tests. */
export interface Surroundings {
  env?: Environment
  clock?: Clock
}

/** One blog folder, opened: its settings, keys, store and node. */
export class Blog {
  readonly dir: string
  readonly reporter: Reporter
  readonly env: Environment
  readonly clock: Clock
  readonly keys: Keys
  node?: BeeNode
  batch?: string
  readonly renderer = new Renderer()
  readonly existed: boolean
  config: Config
  private opened?: LocalStore
  private readonly scratches = new Set<LocalStore>()
  private readonly scratchDirs: string[] = []

  constructor(
    readonly options: BlogOptions & Surroundings,
    private readonly ifNoBlog: IfNoBlog,
  ) {
    this.dir = findBlogDir(options.dir, ifNoBlog)
    this.clock = options.clock ?? systemClock
    this.reporter = { warn() {}, info() {}, progress() {}, ...options.reporter }
    const config = readConfig(this.dir, this.reporter.warn)
    if (!config && ifNoBlog === 'fail') {
      throw new BlogError(
        `There is no ${CONFIG_FILE} in ${this.dir} or above it. Go to the blog's folder or name it with -C. For a new blog, run "blog init".`,
      )
    }
    this.existed = config !== undefined
    this.config = config ?? defaultConfig()
    const given = Object.entries(options.env ?? process.env).filter(([, value]) => value)
    this.env = { ...readDotEnv(this.dir, this.reporter.warn), ...Object.fromEntries(given) }
    if (this.existed && existsSync(join(this.dir, '.env'))) ignoreSecrets(this.dir)
    this.keys = new Keys(this.dir, this.env)

    const url = options.bee || this.env.BEE_URL?.trim() || this.config.bee
    if (url && !isHttpUrl(url)) {
      throw new UsageError(
        `${options.bee ? '--bee' : 'BEE_URL'} is not a URL. Write it like http://localhost:1633.`,
      )
    }
    this.node = url ? new BeeNode(new BeeClient(url, this.config.timeout * 1000, this.clock)) : undefined
    // A batch belongs to one node, so the config's batch goes only with the config's node.
    const isConfigured = !this.config.bee || !url || asFolderUrl(url) === asFolderUrl(this.config.bee)
    const batch = options.batch || this.env.BATCH_ID || (isConfigured ? this.config.batch : undefined)
    this.batch = batch && parseHex(batch.trim(), 32)
    if (batch && !this.batch) {
      throw new UsageError(
        `${options.batch ? '--batch' : 'BATCH_ID'} is not a batch id. Give the 64 hex digits that "blog postage list" shows.`,
      )
    }
    // An author who names a batch pays for themselves.
    if (this.config.host && !(this.node && this.batch)) this.useHost(this.config.host, this.config.address)
  }

  /** Has a host pay from now on. With no node, it also does the uploading. */
  useHost(url: string, blog: string | undefined): HostClient {
    const signer = (owner?: string) => {
      const keys = this.keys
        .names(this.contentFolders())
        .flatMap((name) => (isAuthorHandle(name) && this.keys.tryFind(name)) || [])
      const key = keys.find((each) => each.owner === owner) ?? keys[0]
      if (key) return key
      throw new BlogError(
        `The host at ${url} answers only to an author's key, and none is here. Restore it with "blog key import <handle> <file>".`,
      )
    }
    const host = new HostClient({
      url,
      blog,
      signer,
      timeoutMs: this.config.timeout * 1000,
      clock: this.clock,
    })
    const own = this.node instanceof HostedNode ? undefined : this.node
    this.node = own ? new StampedNode(host, own.client) : new HostedNode(host)
    this.batch = undefined
    return host
  }

  /** The URL of the host that pays, if one does. */
  get host(): string | undefined {
    return this.node instanceof SponsoredNode ? this.node.host.url : undefined
  }

  warn(problem: Problem): void {
    this.reporter.warn(say(problem), problem)
  }

  inform(problem: Problem): void {
    this.reporter.info(say(problem))
  }

  get store(): LocalStore {
    const passing = !this.existed && this.ifNoBlog === 'visit'
    this.opened ??= passing ? this.scratchStore() : this.openOwnStore()
    return this.opened
  }

  private get storeDir(): string {
    return join(this.dir, '.blog', 'store')
  }

  private openOwnStore(): LocalStore {
    return openStore(privateDir(this.dir, 'store'), (damage) =>
      this.reporter.warn(describeDamage(damage, !!this.node)),
    )
  }

  /** Reads all of the store, for damage that leaves no trace from outside. */
  checkStore(): void {
    if (!this.opened && existsSync(this.storeDir)) doubtIndex(this.storeDir)
    const lostChunks = this.store.dropDamagedChunks()
    if (lostChunks > 0) this.reporter.warn(describeDamage({ lostChunks }, !!this.node))
  }

  swarm(): Swarm {
    return new Swarm({ store: this.store, node: this.node })
  }

  /** A folder that is deleted when the blog is closed. */
  scratchDir(): string {
    this.scratchDirs.push(mkdtempSync(join(tmpdir(), 'waggle-')))
    return this.scratchDirs.at(-1) as string
  }

  scratchStore(): LocalStore {
    const store = new LocalStore(this.scratchDir())
    this.scratches.add(store)
    return store
  }

  requireNode(purpose: string): BeeNode {
    if (this.node) return this.node
    throw new BlogError(
      `${purpose} needs a Bee node. Name one with --bee <url>, BEE_URL or "bee" in ${CONFIG_FILE}.`,
    )
  }

  /** For what a host does not pass on. */
  requireOwnBatch(purpose: string): BeeNode {
    if (this.host) throw needsOwnBatch(purpose, this.host)
    return this.requireNode(purpose)
  }

  saveConfig(changes: ConfigChanges): void {
    writeConfig(this.dir, changes)
    this.config = readConfig(this.dir, () => {}) as Config
  }

  /** The node and batch named on the command line, for the config. */
  get flagged(): Pick<Config, 'bee' | 'batch' | 'live'> {
    const { bee, batch } = this.options
    return { ...(bee && (hasSecret(bee) ? { live: true } : { bee })), batch: batch && this.batch }
  }

  /** The names of the folders in content/. */
  contentFolders(): string[] {
    const dir = join(this.dir, 'content')
    const entries = existsSync(dir) ? readdirSync(dir, { withFileTypes: true }) : []
    return entries
      .filter((entry) => !entry.isFile() && !entry.name.startsWith('.'))
      .map((entry) => entry.name)
  }

  /** Where a browser finds a Swarm address: on the node, or else on `blog serve`. */
  urlOf(address: string, path = ''): string {
    if (this.node instanceof HostedNode)
      return this.host + (address === this.config.address ? path : `${HOST_PREFIX}bzz/${address}/${path}`)
    return `${this.node?.client.url ?? `http://127.0.0.1:${DEFAULT_PORT}`}/bzz/${address}/${path}`
  }

  /** `failure` is what ended the work, if anything did. */
  async close(failure?: unknown): Promise<void> {
    await this.renderer.close()
    for (const store of this.scratches) await store.close()
    for (const dir of this.scratchDirs) rmSync(dir, { recursive: true, force: true })
    if (!this.opened || this.scratches.has(this.opened)) return
    // After a failure, such as a full disk, a second one would only hide the first.
    await this.opened.close().catch((error) => failure ?? Promise.reject(error))
    if (failure === undefined || failure instanceof BlogError) vouchForIndex(this.storeDir)
  }
}

function describeDamage(damage: Damage, hasNode: boolean): string {
  if ('rebuilt' in damage) {
    return (
      'The index of .blog/store/ was damaged, and has been rebuilt. Any requests to join, invitations and quotas are lost. ' +
      '"blog check" says whether anything else is.'
    )
  }
  const fix = hasNode
    ? 'What was delivered is fetched again. For the rest, "blog check" names the fix.'
    : 'Earlier versions that need them are lost. "blog publish --rebuild" and "blog aggregate --rebuild" make the blog again from content/, and date a post that has no date today.'
  return `${damage.lostChunks} chunks in .blog/store/ are damaged or gone. ${fix}`
}

export async function withBlog<T>(
  options: BlogOptions & Surroundings,
  work: (blog: Blog) => Promise<T>,
  ifNoBlog: IfNoBlog = 'fail',
) {
  const blog = new Blog(options, ifNoBlog)
  const result = await (async () => work(blog))().catch(async (error) => {
    await blog.close(error)
    throw isIndexError(error)
      ? new BlogError(
          `The index of .blog/store/ is damaged (${error.message}). Run the command again to rebuild it.`,
        )
      : error
  })
  await blog.close()
  return result
}
