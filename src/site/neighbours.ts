import { forEachLimited } from '../base/concurrency.js'
import type { ListedPost } from './model.js'
import type { Pages } from './pages.js'
import { hrefTo, postDir, rootFrom } from './paths.js'
import type { Stretch } from './timeline/stretches.js'
import { idOf } from './timeline/timeline.js'

/** Gives each post whose neighbours in the site's main list have changed its links to them. */
export async function linkNeighbours(
  pages: Pages,
  stretches: Stretch<ListedPost>[],
  fallbackHandle: string,
): Promise<void> {
  const dirOf = (post: ListedPost) => postDir(pages.settings, post.handle ?? fallbackHandle, post.slug)
  const linksIn = (cut: ListedPost[][], { hasNewest, below }: Stretch<ListedPost>) => {
    const posts = cut.flat()
    return (hasNewest ? posts : posts.slice(0, -1)).map((post, i) => ({
      post,
      older: posts[i - 1] ?? below,
      newer: posts[i + 1],
    }))
  }
  const linkTo = (post: ListedPost | undefined, root: string) =>
    post && { title: post.title, href: hrefTo(root, dirOf(post)), lang: post.lang ?? pages.settings.lang }
  const outline = ({ older, newer }: { older?: ListedPost; newer?: ListedPost }) =>
    JSON.stringify([linkTo(older, ''), linkTo(newer, '')])

  for (const stretch of stretches) {
    const before = new Map(linksIn(stretch.before, stretch).map((links) => [idOf(links.post), links]))
    await forEachLimited(linksIn(stretch.after, stretch), 8, async (links) => {
      const [path, earlier] = [`${dirOf(links.post)}index.html`, before.get(idOf(links.post))]
      if (!pages.posts.isOpen(path) && earlier && outline(earlier) === outline(links)) return
      const root = rootFrom(path)
      const data = { t: pages.t, older: linkTo(links.older, root), newer: linkTo(links.newer, root) }
      await pages.posts.link(path, pages.theme.render('neighbours', data))
    })
  }
}
