import { disk } from '#base/disk'
import { machine } from '#base/machine'
import { join } from '#base/paths'
import { mayChangeHost, nodeAt, sponsoredBy } from '#folder/hosted/nodes'
import { doubtIndex, isIndexError, openScratch, openStore, vouchForIndex } from '#swarm/store/open-store'
import { type Clock, systemClock } from '../base/clock.js'
import { BlogError } from '../base/errors.js'
import { CONFIG_FILE, type Config, defaultConfig, hasSecret } from '../formats/config.js'
import { type Hello, HOST_PREFIX } from '../formats/host.js'
import { type Problem, say } from '../problems/problem.js'
import { needsOwnBatch } from '../swarm/bee/own-node.js'
import type { SwarmNode } from '../swarm/bee/swarm-node.js'
import type { Signer } from '../swarm/chunks/signer.js'
import type { LocalStore } from '../swarm/store/local-store.js'
import type { Damage } from '../swarm/store/open-store.js'
import { Swarm } from '../swarm/store/swarm.js'
import { type ConfigChanges, readConfig, writeConfig } from './config.js'
import { ignoreSecrets, readDotEnv } from './dot-env.js'
import { privateDir, stampOf } from './files.js'
import { findBlogDir, type IfNoBlog } from './find-blog.js'
import { HostClient } from './hosted/host-client.js'
import { HostedNode } from './hosted/hosted-node.js'
import { isSponsored } from './hosted/sponsored-node.js'
import { authorKeyFor, type Environment, Keys } from './keys.js'
import { afterMove, namedNode } from './named-node.js'
import { Renderer } from './render/renderer.js'

export const DEFAULT_PORT = 1733

/** Shorter work reports no progress. */
export const LONG_WORK_MS = 1000

/** A clock that is less ahead is corrected without a word. */
const NOTICED_MS = 120_000

export interface Reporter {
  /** `problem` is the same as data, for a warning about a file or a post. */
  warn(message: string, problem?: Problem): void
  info(message: string, problem?: Problem): void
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
  /** content/ has only some of the published posts, as in a browser. The catalogue stands in for the others. */
  sparse?: boolean
}

/** One blog folder, opened: its settings, keys, store and node. */
export class Blog {
  readonly dir: string
  readonly reporter: Reporter
  env: Environment = {}
  /** The machine's, or the host's if the machine's runs ahead of that. */
  clock: Clock
  keys: Keys
  node?: SwarmNode
  batch?: string
  readonly renderer = new Renderer()
  readonly existed: boolean
  config: Config
  /** The files that `env`, `keys`, `node` and `batch` were made from, and what the config named then. */
  private read: { stamp: string } & Pick<Config, 'bee' | 'batch'>
  private hasToldTime = false
  private opened?: LocalStore
  private readonly hosts: HostClient[] = []
  private readonly scratches = new Set<LocalStore>()
  private readonly scratchDirs: string[] = []

  constructor(
    public options: BlogOptions & Surroundings,
    private readonly ifNoBlog: IfNoBlog,
  ) {
    this.dir = findBlogDir(options.dir, ifNoBlog)
    this.clock = options.clock ?? systemClock
    this.reporter = { warn() {}, info() {}, progress() {}, ...options.reporter }
    const stamp = this.stamp()
    const config = readConfig(this.dir, this.reporter.warn)
    if (!config && ifNoBlog === 'fail') {
      throw new BlogError(
        `There is no ${CONFIG_FILE} in ${this.dir} or above it. Go to the blog's folder or name it with -C. For a new blog, run "blog init".`,
      )
    }
    this.existed = config !== undefined
    this.config = config ?? defaultConfig()
    this.read = { stamp, bee: config?.bee, batch: config?.batch }
    this.keys = this.connect()
  }

  get isSparse(): boolean {
    return this.options.sparse === true
  }

  private stamp(): string {
    return [CONFIG_FILE, '.env'].map((name) => stampOf(join(this.dir, name))).join()
  }

  private connect(): Keys {
    const { options, config } = this
    const given = Object.entries(options.env ?? machine.variables()).filter(([, value]) => value)
    const env = { ...readDotEnv(this.dir, this.reporter.warn), ...Object.fromEntries(given) }
    if (this.existed && disk.exists(join(this.dir, '.env'))) ignoreSecrets(this.dir)
    const { url, batch } = namedNode(options, env, config)
    const [old, timeoutMs] = [this.node?.client, config.timeout * 1000]
    if (url !== old?.fullUrl || timeoutMs !== old?.timeoutMs || this.host)
      this.node = url ? nodeAt(url, timeoutMs, this.clock) : undefined
    Object.assign(this, { env, batch })
    // An author who names a batch pays for themselves.
    if (config.host && !(this.node && batch)) this.useHost(config.host, config.address)
    return new Keys(this.dir, env)
  }

  /**
   * For a process that outlives changes to its folder. A node or batch that a command has written to the config since
   * wins over the flag or variable that the process was started with.
   */
  reload(): void {
    const stamp = this.stamp()
    if (stamp === this.read.stamp) return
    const config = readConfig(this.dir, this.reporter.warn) ?? this.config
    for (const [setting, variable] of [
      ['bee', 'BEE_URL'],
      ['batch', 'BATCH_ID'],
    ] as const) {
      if (!config[setting] || config[setting] === this.read[setting]) continue
      const env = { ...(this.options.env ?? machine.variables()), [variable]: undefined }
      this.options = { ...this.options, [setting]: undefined, env }
    }
    this.config = config
    this.keys = this.connect()
    this.read = { stamp, bee: config.bee, batch: config.batch }
  }

  /** Has a host pay from now on. With no node, it also does the uploading. `key` signs in place of the folder's keys. */
  useHost(url: string, blog: string | undefined, key?: Signer): HostClient {
    const own = this.options.clock ?? systemClock
    const host = this.hostAt(url, blog, key, (hello) => this.followHost(host, hello))
    this.clock = { now: () => own.now() - host.aheadMs, sleep: own.sleep, after: own.after }
    this.node = sponsoredBy(host, this.node)
    this.batch = undefined
    return host
  }

  /** The way to a host, which is closed with the blog. */
  hostAt(
    url: string,
    blog: string | undefined,
    key?: Signer,
    onGreeting?: (hello: Hello) => void,
  ): HostClient {
    const host = new HostClient({
      url,
      blog,
      signer: (owner) => key ?? authorKeyFor(this.keys, this.contentFolders(), url, owner),
      timeoutMs: this.config.timeout * 1000,
      clock: this.options.clock ?? systemClock,
      onGreeting,
    })
    this.hosts.push(host)
    return host
  }

  private followHost(host: HostClient, hello: Hello): void {
    const changes = afterMove(
      this.config,
      mayChangeHost ? host.url : (this.config.host ?? host.url),
      hello.url,
    )
    if (changes.host) this.reporter.info(`The blog has moved to ${changes.host}`)
    if (changes.host || changes.url) this.saveConfig(changes)
    if (host.aheadMs > NOTICED_MS && !this.hasToldTime)
      this.reporter.warn(
        `This machine's clock is ${Math.round(host.aheadMs / 60_000)} minutes ahead of the blog's, so posts go by the blog's. Check its time and its time zone.`,
      )
    this.hasToldTime = true
  }

  /** Sets `clock` by the host's, if there is one that answers. For before a post is given its date. */
  async askTime(): Promise<void> {
    if (isSponsored(this.node)) await this.node.host.askTime()
  }

  /** The URL of the host that pays, if one does. */
  get host(): string | undefined {
    return isSponsored(this.node) ? this.node.host.url : undefined
  }

  warn(problem: Problem): void {
    this.reporter.warn(say(problem), problem)
  }

  inform(problem: Problem): void {
    this.reporter.info(say(problem), problem)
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
    if (!this.opened && disk.exists(this.storeDir)) doubtIndex(this.storeDir)
    const lostChunks = this.store.dropDamagedChunks()
    if (lostChunks > 0) this.reporter.warn(describeDamage({ lostChunks }, !!this.node))
  }

  swarm(): Swarm {
    return new Swarm({ store: this.store, node: this.node })
  }

  /** A folder that is deleted when the blog is closed. */
  scratchDir(): string {
    this.scratchDirs.push(machine.scratchFolder())
    return this.scratchDirs.at(-1) as string
  }

  scratchStore(): LocalStore {
    const store = openScratch(this.scratchDir())
    this.scratches.add(store)
    return store
  }

  requireNode(purpose: string): SwarmNode {
    if (this.node) return this.node
    throw new BlogError(
      `${purpose} needs a Bee node. Name one with --bee <url>, BEE_URL or "bee" in ${CONFIG_FILE}.`,
    )
  }

  /** For what a host does not pass on. */
  requireOwnBatch(purpose: string): SwarmNode {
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
    return disk
      .entries(join(this.dir, 'content'))
      .filter((entry) => entry.kind !== 'file' && !entry.name.startsWith('.'))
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
    for (const host of this.hosts) host.close()
    await this.renderer.close()
    for (const store of this.scratches) await store.close()
    for (const dir of this.scratchDirs) disk.remove(dir)
    if (!this.opened || this.scratches.has(this.opened)) return
    // After a failure, such as a full disk, a second one would only hide the first.
    await this.opened.close().catch((error) => failure ?? Promise.reject(error))
    if (failure === undefined || failure instanceof BlogError) vouchForIndex(this.storeDir)
  }
}

function describeDamage(damage: Damage, hasNode: boolean): string {
  if ('rebuilt' in damage) {
    return (
      'The index of .blog/store/ was damaged, and has been rebuilt. Any requests to join are lost. ' +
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
