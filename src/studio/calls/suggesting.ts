/** What the editor offers from the rest of the blog: posts to link to, tags and names. */

import { posix } from '#base/paths'
import { profileOf } from '../../author/look/known-profile.js'
import { encodePath, PAGES, tagSlug } from '../../post/names.js'
import { homePostDir } from '../../site/paths.js'
import { isUnnamed, originalOf } from '../desk/document.js'
import { termsOf } from '../desk/post-index.js'
import type { PostState } from '../desk/post-state.js'
import { call, Given, OfPost } from './call.js'

const LINKS = 12
const TAGS = 500

const hrefOf = (path: string) => encodePath(path).replaceAll('(', '%28').replaceAll(')', '%29')

/** The most used first, each in the first spelling that it has. */
function byUse(tags: string[]): string[] {
  const uses = new Map<string, { tag: string; count: number }>()
  for (const tag of tags) {
    const use = uses.get(tagSlug(tag)) ?? { tag, count: 0 }
    uses.set(tagSlug(tag), { tag: use.tag, count: use.count + 1 })
  }
  return [...uses.values()].sort((a, b) => b.count - a.count).map(({ tag }) => tag)
}

export const suggesting = {
  /** A post that is written here is linked by the way to its file, and any other by its address on the blog. */
  links: call({ ...OfPost, query: Given }, async ({ desk }, { query, ...given }) => {
    const [{ path }, { blog, handles }, terms] = [desk.postAt(given), desk, termsOf(query)]
    const has = (text: string) => terms.every((term) => text.toLowerCase().includes(term))
    const [{ posts }, colleagues] = await Promise.all([
      desk.index.search(blog, handles, { query, limit: 4 * LINKS }),
      desk.colleagues.of(blog),
    ])
    const from = posix.dirname(`/${given.handle}/${path}`)
    const authorOf = (handle: string) =>
      handle === given.handle || handle === PAGES
        ? undefined
        : (colleagues.find((each) => each.handle === handle)?.name ?? handle)
    const here = posts
      .filter((post) => !post.isGone && !isUnnamed(post.path) && originalOf(post.path) === post.path)
      .filter((post) => post.handle !== given.handle || post.path !== path)
      .map((post) => ({ ...post, href: hrefOf(posix.relative(from, `/${post.handle}/${post.path}`)) }))
    const state: PostState = 'published'
    const elsewhere = colleagues
      .filter(({ handle }) => !handles.includes(handle))
      .flatMap(({ handle, name, posts }) =>
        posts
          .filter(({ title, summary, tags }) => has([title, summary, name, ...tags].join('\n')))
          .map((post) => ({ ...post, handle, state, href: hrefOf(`/${homePostDir(handle, post.slug)}`) })),
      )
    return [...here, ...elsewhere]
      .sort((a, b) => Number(has(b.title)) - Number(has(a.title)) || (a.date < b.date ? 1 : -1))
      .slice(0, LINKS)
      .map(({ title, state, href, handle }) => ({ title, state, href, author: authorOf(handle) }))
  }),

  /** The blog's tags, and its authors other than this one. */
  suggestions: call({ handle: Given }, async ({ desk }, { handle }) => {
    const { blog, handles } = desk
    const others = (await desk.colleagues.of(blog)).filter((each) => !handles.includes(each.handle))
    const tags = [
      ...(await desk.index.tags(blog, handles)),
      ...others.flatMap(({ posts }) => posts.flatMap((post) => post.tags)),
    ]
    const names = others.filter((each) => each.handle !== PAGES).map(({ name }) => name)
    for (const each of handles)
      if (each !== handle && each !== PAGES) names.push((await profileOf(desk.folderOf(each))).name)
    return { tags: byUse(tags).slice(0, TAGS), authors: [...new Set(names)].sort() }
  }),
}
