// Random sequences of what writers do, on two machines and fresh clones. Each text and each name has a marker in it.
import { cpSync, mkdirSync, renameSync } from 'node:fs'
import { dirname } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { ContentFolder } from '../../dist/author/content/content-folder.js'
import { withBlog } from '../../dist/folder/blog.js'
import { writeEdit } from '../../dist/studio/desk/replacing.js'
import { vouchForIndex } from '../../dist/swarm/store/index-check.js'
import { Folder } from '../support/folder.js'
import { foldNames } from '../support/folding-disk.js'
import { QuickNode } from '../support/quick-node.js'
import { pick, seeded } from '../support/random.js'

const FIRST = Number(process.env.MODEL_FIRST ?? 1)
const SEEDS = Array.from({ length: Number(process.env.MODEL_SEEDS ?? 24) }, (_, i) => FIRST + i)
// These have found faults.
if (!process.env.MODEL_SEEDS) SEEDS.push(377, 452, 688, 2281, 2889, 4341, 7091, 9378)
/** Each has a few changes to the files, and then a command. */
const ROUNDS = 8
const POSTS = 'content/alice'
const MARK = /T\d+-MARK/g
const marksIn = (text) => String(text).match(MARK) ?? []
const namesIn = (text) =>
  String(text)
    .toLowerCase()
    .match(/n\d+name/g) ?? []
const titleOf = (text) => /^title: (\w+)/m.exec(text)?.[1]
const isDraft = (text) => /^(?:draft|private): true/m.test(text)
const fold = (path) => path.normalize().toLowerCase()

let node
let local
let live
beforeAll(async () => {
  node = await QuickNode.start()
  local = await Folder.blog(['alice'])
  live = Object.assign(copyOf(local, ''), { env: node.env })
  await live.json('push')
  live.chunks = node.chunks
})
afterAll(() => node.close())

function copyOf(folder, ...names) {
  const copy = new Folder()
  for (const name of names) cpSync(folder.path(name), copy.path(name), { recursive: true })
  // A store that has been copied would be checked in a process of its own.
  if (copy.has('.blog/store')) vouchForIndex(copy.path('.blog/store'))
  return copy
}

/** A blog folder on one of three kinds of disk, which may be on the network. */
class Machine {
  /** The markers of edits that are open in its studio. */
  unfinished = new Set()
  /** Files as they once were, as git or a backup has them. */
  past = []

  constructor(blog, disk) {
    Object.assign(this, { blog, disk })
    this.unfold = disk !== 'linux' && foldNames(blog.path('content'), { decomposes: disk === 'hfs' })
    mkdirSync(blog.path(POSTS), { recursive: true })
  }

  get files() {
    return Object.entries(this.blog.files(POSTS)).map(([path, bytes]) => ({ path, text: String(bytes) }))
  }

  get posts() {
    return this.files.filter(({ path }) => path.endsWith('.md'))
  }

  /** What its writer can have meant to publish, whatever Waggle makes of it. */
  get meant() {
    const { posts, files } = this
    const isHeld = ({ path, text }) =>
      isDraft(text) || path.startsWith('drafts/') || marksIn(text).some((mark) => this.unfinished.has(mark))
    const isOfHeld = ({ path }) =>
      posts.some(
        (other) =>
          isHeld(other) &&
          fold(other.path) === fold(path).replace('.de.', '.') &&
          other.path !== path &&
          !this.isEditOfLive(other),
      )
    return posts
      .filter((post) => !isHeld(post) && !isOfHeld(post))
      .map((post) => {
        const attached = files.filter(({ path }) => path.endsWith('.txt') && post.text.includes(fold(path)))
        return { ...post, marks: [post, ...attached].flatMap(({ text }) => marksIn(text)) }
      })
  }

  isEditOfLive({ text, path }) {
    return !path.startsWith('drafts/') && marksIn(text).some((mark) => this.unfinished.has(mark))
  }

  write(path, text) {
    this.blog.write(`${POSTS}/${path}`, text)
  }

  close() {
    if (this.unfold) this.unfold()
    this.blog.remove('')
  }
}

test.each(SEEDS)('seed %i: only what is meant is sent, and nothing is lost', async (seed) => {
  const random = seeded(seed)
  const story = []
  const check = (what, found) => expect(found, `${what}\n${story.join('\n')}`).toEqual([])
  const startsLive = seed % 3 > 0
  node.chunks = new Map(startsLive ? live.chunks : [])
  const machineFor = (blog) => new Machine(blog, pick(random, ['linux', 'apfs', 'hfs']))
  const machines = [
    machineFor(Object.assign(copyOf(startsLive ? live : local, ''), { env: startsLive ? node.env : {} })),
  ]
  let [at] = machines
  let count = 0
  const newMark = () => `T${++count}-MARK`
  const newName = () => `${pick(random, ['', 'Café-', 'Café-', 'trips/'])}n${++count}name.md`

  const sent = new Set()
  let arrived = []
  node.onUpload = (bytes) => arrived.push(...marksIn(bytes), ...namesIn(bytes))
  let published = []
  /** The titles that a prune or an unpublish has been allowed to take down, and the slugs that are to stay down. */
  const [mayGoDown, unpublished] = [new Set(), new Set()]
  const dates = new Map()

  /** Runs a command, and holds what it did against the rules. `given` is a new post's text and name. */
  async function run(args, given = []) {
    const { files, posts, meant } = at
    const { code, stdout, stderr } = await at.blog.run(...args)
    story.push(`  blog ${args.join(' ')}: ${code}\n${stdout}${stderr}`)
    expect(stderr, story.join('\n')).not.toContain('fault in Waggle')

    const allowed = new Set([...given, ...meant.flatMap(({ marks, path }) => [...marks, ...namesIn(path)])])
    check(
      'was sent and not meant',
      arrived.filter((mark) => !sent.has(mark) && !allowed.has(mark)),
    )
    for (const mark of arrived) sent.add(mark)
    arrived = []

    // A draft is on no network, so it has to be in content/ still. Only a pull may replace a text, and by a later one.
    const after = at.files
    const kept = new Set([...after.flatMap(({ text }) => marksIn(text)), ...(args[0] === 'pull' ? sent : [])])
    check(
      'is lost',
      // A .theirs file is only a copy of what is published, and follows it.
      files
        .flatMap(({ path, text }) => (path.endsWith('.theirs') ? [] : marksIn(text)))
        .filter((mark) => !kept.has(mark)),
    )
    const titles = after.map(({ text }) => titleOf(text))
    check(
      'has lost its file',
      posts.map(({ text }) => titleOf(text)).filter((title) => !titles.includes(title)),
    )

    const before = published
    published = await node.postsAt(local.feeds.alice)
    const isUp = (title) => published.some((post) => post.title === title)
    check(
      'went down',
      before.map(({ title }) => title).filter((title) => !isUp(title) && !mayGoDown.has(title)),
    )
    check(
      'came back',
      published.filter(({ slug }) => unpublished.has(slug)),
    )
    for (const { slug, title, date } of published) {
      // A translation takes its original's date, whenever that is beside it.
      // A slug that one post has just left may be another's by now.
      const isReused = published.some(({ formerly = [] }) => formerly.includes(slug))
      if (
        !title.startsWith('D') &&
        !isReused &&
        before.some((post) => post.slug === slug && post.title === title)
      )
        expect(date, story.join('\n')).toBe(dates.get(slug))
      dates.set(slug, date)
    }
    if (args[0] !== 'pull') at.isCutShort = code === 1 || (at.isCutShort && args[0] === 'post')
    if (code === 0 && args[0] === 'pull')
      check(
        'was not pulled',
        // A removal that was signed here and then cut short has yet to reach the network.
        published.filter(({ title }) => !titles.includes(title) && !(at.isCutShort && mayGoDown.has(title))),
      )
    if (code === 0 && args[0] === 'publish' && at.blog.env.BEE_URL) {
      const isLive = ({ marks }) => published.some(({ text }) => marks.every((mark) => text.includes(mark)))
      check(
        'was passed over in silence',
        meant.filter(
          (post) =>
            !isLive(post) &&
            !/like this|more, of/.test(stdout + stderr) &&
            !fold(stdout + stderr).includes(fold(post.path)),
        ),
      )
    }
    return code
  }

  const anyPost = () => pick(random, at.posts)
  /** Does something to one of the machine's posts, if it has any. */
  const withPost = (work) => () => {
    const post = anyPost()
    story.push(`  ${post?.path}`)
    if (post) at.past.push(post)
    return post && work(post)
  }
  const move = (from, to) => {
    story.push(`  to ${to}`)
    mkdirSync(dirname(at.blog.path(`${POSTS}/${to}`)), { recursive: true })
    if (!at.blog.has(`${POSTS}/${to}`) || fold(from) === fold(to))
      renameSync(at.blog.path(`${POSTS}/${from}`), at.blog.path(`${POSTS}/${to}`))
  }
  const goLive = () => Object.assign(at.blog, { env: node.env })

  const commands = {
    post() {
      const [title, mark] = [`P${++count}`, newMark()]
      return run(['post', 'alice', title, mark], [mark])
    },
    publish: () => run(['publish']),
    prune() {
      const staying = at.posts.filter(({ text }) => !/^draft: true/m.test(text))
      const isHere = ({ slug, title }) =>
        staying.some(
          ({ path, text }) =>
            titleOf(text) === title && namesIn(path)[0] === namesIn(slug)[0] && !/\.de\.| copy/i.test(path),
        )
      for (const post of published.filter((each) => !isHere(each))) mayGoDown.add(post.title)
      return run(['publish', '--prune'])
    },
    async unpublish() {
      const { slug, title } = pick(random, published) ?? {}
      if (!slug) return
      mayGoDown.add(title)
      at.past.push(...at.posts.filter(({ text }) => titleOf(text) === title))
      if ((await run(['unpublish', 'alice', slug])) === 0) unpublished.add(slug)
    },
    aggregate: () => run(['aggregate']),
    push: () => goLive() && run(['push']),
  }
  const actions = {
    ...commands,
    pull: () => at.blog.env.BEE_URL && run(['pull', 'alice']),
    async interrupt() {
      node.allowed = pick(random, [0, 0, 3, 12])
      await pick(random, Object.values(commands))()
      node.allowed = Number.POSITIVE_INFINITY
    },
    write() {
      const file = random() < 0.3 && `f${++count}.txt`
      if (file) at.write(file, `${newMark()}\n`)
      const fields = [
        `title: P${++count}`,
        pick(random, ['', 'date: 2020-01-01']),
        pick(random, ['', '', '', 'draft: true', 'feed: true']),
      ]
      at.write(
        newName(),
        `---\n${fields.filter(Boolean).join('\n')}\n---\n${newMark()} ${file ? `[file](/${file})` : ''}\n`,
      )
    },
    edit: withPost(({ path, text }) => {
      const [mark, file] = [newMark(), /f\d+\.txt/.exec(text)?.[0]]
      if (file && random() < 0.5) return at.write(file, `${mark}\n`)
      if (marksIn(text).some((old) => at.unfinished.has(old))) at.unfinished.add(mark)
      at.write(path, text.replace(/T\d+-MARK/, mark))
    }),
    draft: withPost(
      ({ path, text }) =>
        isDraft(text) ||
        at.write(path, text.replace(/---\r?\n/, `$&${pick(random, ['draft', 'private'])}: true\n`)),
    ),
    editInStudio: withPost(async ({ path, text }) => {
      const mark = newMark()
      if (!isDraft(text)) at.unfinished.add(mark)
      await withBlog({ dir: at.blog.dir, env: {} }, async (blog) =>
        writeEdit(
          new ContentFolder(blog, 'alice'),
          path,
          Buffer.from(text),
          Buffer.from(text.replace(/T\d+-MARK/, mark)),
        ),
      )
    }),
    translate: withPost(
      ({ path, text }) =>
        path.includes('.de.') ||
        at.write(path.replace('.md', '.de.md'), `---\ntitle: D${titleOf(text)}\n---\n${newMark()}\n`),
    ),
    rename: withPost(({ path }) =>
      move(
        path,
        pick(random, [newName(), newName(), `${pick(random, ['drafts', 'old'])}/${path.split('/').at(-1)}`]),
      ),
    ),
    respell: withPost(({ path }) =>
      move(
        path,
        pick(random, [
          path.normalize('NFD'),
          path.normalize(),
          path.toLowerCase(),
          path.replace(/n(?=\d)/, 'N'),
        ]),
      ),
    ),
    copy: withPost(({ path, text }) =>
      at.write(pick(random, [path.replace('.md', ' copy.md'), newName()]), text),
    ),
    delete: withPost(({ path }) => at.blog.remove(`${POSTS}/${path}`)),
    restore() {
      const old = pick(random, [...at.past, at.past.at(-1)])
      story.push(`  ${old?.path}`)
      if (old)
        at.write(at.posts.find(({ path }) => fold(path) === fold(old.path))?.path ?? old.path, old.text)
    },
    changeLineEnds() {
      for (const { path, text } of at.files)
        at.write(path, text.includes('\r') ? text.replaceAll('\r', '') : text.replaceAll('\n', '\r\n'))
    },
    async addMachine() {
      if (machines.length > 1 || !goLive() || (await run(['publish'])) !== 0) return
      at = machineFor(Object.assign(copyOf(at.blog, 'blog.config.json'), { env: node.env }))
      machines.push(at)
      await at.blog.json('key', 'import', 'alice', local.path('.blog/keys/alice.key'))
      await run(['pull', 'alice'])
    },
    async publishFromClone() {
      if (!at.blog.env.BEE_URL || published.length === 0) return
      const { files } = at
      const env = { ...node.env, BLOG_KEY_ALICE: local.read('.blog/keys/alice.key').trim() }
      const origin = at
      at = machineFor(Object.assign(copyOf(at.blog, 'blog.config.json'), { env }))
      // The studio's notes stay on their machine, so a writer commits only what is finished.
      for (const { path, text } of files)
        if (!marksIn(text).some((mark) => origin.unfinished.has(mark))) at.write(path, text)
      await pick(random, [commands.publish, commands.publish, commands.prune])().finally(() => at.close())
    },
  }

  const changes = [
    'write',
    'edit',
    'editInStudio',
    'draft',
    'translate',
    'rename',
    'respell',
    'copy',
    'delete',
    'restore',
    'changeLineEnds',
  ]
  const runs = Object.keys(actions).filter((name) => !changes.includes(name))
  const step = async (name) => {
    story.push(`${machines.indexOf(at)} (${at.disk}): ${name}`)
    await actions[name]()
  }
  try {
    for (const name of ['write', 'write', 'publish', ...(seed % 2 ? ['addMachine'] : [])]) await step(name)
    for (let round = 0; round < ROUNDS; round++) {
      at = pick(random, machines)
      for (let left = pick(random, [1, 2, 2, 3]); left > 0; left--)
        await step(pick(random, [...changes, 'rename', 'restore']))
      await step(pick(random, [...runs, 'publish', 'publish', 'pull', 'unpublish']))
    }
    for (at of machines) await (at.blog.env.BEE_URL ? commands.publish() : commands.push())
  } finally {
    node.allowed = Number.POSITIVE_INFINITY
    for (const machine of machines) machine.close()
  }
})
