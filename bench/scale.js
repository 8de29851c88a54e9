// What publishing costs as a blog grows.
import { cpSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { Folder } from '../test/support/folder.js'
import { blog, repeat, summary } from './measure.js'
import { dateAt, makePost, postText, slugOf, writePosts } from './posts.js'

export function postsFolder(count) {
  const folder = new Folder()
  writePosts(folder.dir, count)
  return folder.dir
}

/**
 * One author, and a public URL so that the sitemap and feeds are complete. Returns the last of `rounds` blogs.
 * `reference` runs once in each round, so that a slow spell of the machine falls on both sides of a ratio.
 */
export async function firstBuild(posts, rounds, reference = () => ({})) {
  let folder
  const runs = await repeat(rounds, async () => {
    folder?.remove('')
    folder = await Folder.blog(['alice'])
    folder.configure({ url: 'https://blog.example/' })
    cpSync(posts, folder.path('content/alice'), { recursive: true })
    await sleep(2000)
    return [await blog(folder, 'publish'), await blog(folder, 'aggregate'), await reference()]
  })
  return {
    folder,
    reference: summary(runs.map(([, , run]) => run)),
    publish: summary(runs.map(([run]) => run)),
    aggregate: summary(runs.map(([, run]) => run)),
  }
}

export function newPost(folder, seed) {
  const { title, tags, body } = makePost(seed)
  return blog(folder, 'post', 'alice', title, '--tags', tags.join(), '--', body)
}

/** Makes a change and aggregates, `rounds` times. */
async function thenAggregate(folder, rounds, change) {
  const runs = await repeat(rounds, async (i) => [await change(i), await blog(folder, 'aggregate')])
  return { author: summary(runs.map(([run]) => run)), aggregate: summary(runs.map(([, run]) => run)) }
}

export const newPosts = (folder) => thenAggregate(folder, 20, (i) => newPost(folder, 1e6 + i))

export async function oldPosts(folder, count) {
  const old = (i, offset) => slugOf(Math.floor(((i + offset) / 21) * count))
  return {
    'An edit of an old post': await thenAggregate(folder, 20, (i) => {
      const file = `content/alice/${old(i, 0.3)}.md`
      folder.write(file, `${folder.read(file)}A correction.\n`)
      return blog(folder, 'publish')
    }),
    'A back-dated post': await thenAggregate(folder, 20, (i) => {
      folder.write(`content/alice/${slugOf(2e6 + i)}.md`, postText(makePost(2e6 + i), dateAt((i + 0.5) / 21)))
      return blog(folder, 'publish')
    }),
    'A removal': await thenAggregate(folder, 20, (i) => blog(folder, 'unpublish', 'alice', old(i, 0.7))),
  }
}
