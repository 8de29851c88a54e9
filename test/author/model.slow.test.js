// Random sequences of what writers do, with a marker in each text, held against a model of what may be public.
import { cpSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Folder } from '../support/folder.js'
import { A, FaultyNode } from '../support/proxy.js'
import { pick, seeded } from '../support/random.js'

const SEEDS = Array.from({ length: Number(process.env.MODEL_SEEDS ?? 16) }, (_, i) => i + 1)
const STEPS = 24
const marksIn = (text) => String(text).match(/T\d+-MARK/g) ?? []

test.each(SEEDS)('seed %i: a draft or a withdrawn text is never sent, and no other is lost', async (seed) => {
  const random = seeded(seed)
  const node = await FaultyNode.start()
  const env = { ...node.env, BATCH_ID: A }
  const folders = [await Folder.blog(['alice'], seed % 2 ? env : {})]
  const [written, forbidden, story] = [new Set(), new Set(), []]
  /** Slugs whose unpublishing has reached the node. */
  const unpublished = new Set()
  let [blog] = folders

  const newMark = () => [...written.add(`T${written.size}-MARK`)].at(-1)
  const onDisk = (folder) => marksIn(Object.values(folder.files('content')).join())
  const anyPost = () =>
    pick(
      random,
      Object.keys(blog.files('content/alice')).filter((name) => name.endsWith('.md')),
    )
  /** A text that has left already cannot be called back. */
  function withdraw(name) {
    for (const mark of marksIn(blog.read(`content/alice/${name}`))) {
      if (!node.marks.includes(mark)) forbidden.add(mark)
    }
  }
  async function run(...args) {
    const { code, stderr } = await blog.run(...args)
    story.push(`  blog ${args.join(' ')}: ${code} ${stderr}`)
    expect(stderr).not.toContain('fault in Waggle')
    return code
  }

  const commands = {
    post: () => run('post', 'alice', `P${written.size}`, newMark()),
    publish: () => run('publish'),
    aggregate: () => run('aggregate'),
    async unpublish() {
      const name = anyPost()
      if (!name) return
      withdraw(name)
      const slug = name.slice(0, -3)
      const isDone = (await run('unpublish', 'alice', slug)) === 0
      if (isDone && blog.env.BEE_URL) unpublished.add(slug)
      // A failed command that has not touched the file has withdrawn nothing.
      const text = blog.read(`content/alice/${name}`)
      if (!/^(?:draft|private): true/m.test(text)) for (const mark of marksIn(text)) forbidden.delete(mark)
    },
    push() {
      blog.env = env
      return run('push')
    },
  }
  const actions = {
    ...commands,
    edit() {
      const name = anyPost()
      if (!name) return
      withdraw(name)
      const [path, mark] = [`content/alice/${name}`, newMark()]
      blog.write(path, blog.read(path).replace(/T\d+-MARK/, mark))
      if (/^(?:draft|private): true/m.test(blog.read(path))) forbidden.add(mark)
    },
    draft() {
      const name = (random() < 0.7 && anyPost()) || `d${written.size}.md`
      const path = `content/alice/${name}`
      const text = blog.has(path) ? blog.read(path) : `---\ntitle: ${name}\n---\n${newMark()}\n`
      blog.write(
        path,
        /^(?:draft|private): true/m.test(text)
          ? text
          : text.replace('---\n', `---\n${pick(random, ['draft', 'private'])}: true\n`),
      )
      withdraw(name)
    },
    interrupt: () =>
      node.interrupting(
        pick(random, [
          commands.post,
          commands.publish,
          commands.aggregate,
          commands.unpublish,
          commands.push,
        ]),
        pick(random, [0, 0, 3, 20, 60]),
      ),
    async clone() {
      // A clone is made of a live blog with nothing waiting, so that no unsent text has two owners.
      blog.env = env
      if (folders.length > 2 || (await run('publish')) !== 0 || (await run('push')) !== 0) return
      const clone = new Folder(env)
      for (const name of ['content', 'blog.config.json', pick(random, ['.blog', '.blog/keys'])])
        cpSync(blog.path(name), clone.path(name), { recursive: true })
      folders.push(clone)
    },
    pull: () => run('pull', 'alice'),
  }

  const names = [...Object.keys(actions), 'post', 'interrupt', 'edit']
  const leaked = () => node.marks.filter((mark) => forbidden.has(mark))
  for (let step = 0; step < STEPS; step++) {
    blog = pick(random, folders)
    const name = pick(random, names)
    story.push(`${folders.indexOf(blog)}: ${name}`)
    await actions[name]()
    expect(leaked(), story.join('\n')).toEqual([])
  }
  for (blog of folders) {
    await commands.push()
    await commands.publish()
    await commands.aggregate()
  }
  expect(leaked(), story.join('\n')).toEqual([])
  const kept = new Set([...node.marks, ...folders.flatMap(onDisk), ...forbidden])
  expect(
    [...written].filter((mark) => !kept.has(mark)),
    story.join('\n'),
  ).toEqual([])
  const { posts } = (await new Folder(env).json('read', folders[0].home)).authors[0]
  expect(
    posts.filter(({ slug }) => unpublished.has(slug)),
    story.join('\n'),
  ).toEqual([])
  await node.close()
})
