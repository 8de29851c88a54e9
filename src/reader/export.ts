import { existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { forEachLimited } from '../base/concurrency.js'
import { BlogError, codeOf, messageOf, UsageError } from '../base/errors.js'
import { findAdmin } from '../folder/address.js'
import type { Blog } from '../folder/blog.js'
import { downloadTo } from '../folder/download.js'
import { readText, replaceFile } from '../folder/files.js'
import { homeDesign } from '../folder/look/home-look.js'
import { SiteEdit } from '../folder/site-edit.js'
import { keepPublishedTitle } from '../folder/site-settings.js'
import { asFolderUrl, isHttpUrl } from '../formats/config.js'
import { homeFeedOf, indexFeedOf } from '../formats/feeds.js'
import { readHomeState, shownAuthors } from '../formats/homepage.js'
import { Approved } from '../formats/inbox/approved.js'
import { isSafePath, PAGES } from '../post/names.js'
import { searchOf } from '../site/home/search.js'
import { isInternal } from '../site/paths.js'
import { isFault } from '../swarm/chunks/errors.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import { latestUpdate } from '../swarm/feeds/feed-reader.js'
import { Manifest } from '../swarm/manifests/manifest.js'

/** Lists what the last export wrote, so that the next one can take away what is gone, and nothing else. */
const LEDGER = '.waggle-export'

/** Writes the published homepage as plain files, for any static host. */
export async function exportSite(blog: Blog, target: string, { baseUrl }: { baseUrl?: string }) {
  if (baseUrl !== undefined && !isHttpUrl(baseUrl)) {
    throw new UsageError('--base-url is the whole URL of the site, such as https://you.github.io/repo/.')
  }
  const dir = resolve(target)
  const earlier = earlierExport(blog, dir, target)
  const swarm = blog.swarm().with({ scratch: blog.scratchStore() })
  const feed = homeFeedOf(await findAdmin(blog, swarm))
  const root = (await latestUpdate(swarm, feed))?.root
  const state = await readHomeState(swarm, root)
  if (!state) throw new BlogError('There is no homepage to export yet. Run "blog aggregate" first.')

  keepPublishedTitle(blog, state)
  const problems: string[] = []
  const authors = shownAuthors(state.authors)
  const design = await homeDesign(blog, feedAddress(feed), swarm, root, {
    ...(baseUrl && { url: asFolderUrl(baseUrl) }),
    staticHost: true,
  })
  const index = state.comments && (await latestUpdate(swarm, indexFeedOf(feed.owner)))
  const approved = index ? new Approved(swarm, index.root) : undefined
  const edit = new SiteEdit(blog, swarm, { ...design, authors, searchOf, approved }, { root, authors })
  await edit.finish([...authors.keys(), PAGES], (handle, { slug }, error) => {
    if (isFault(error, 'unreachable')) throw error
    problems.push(`${handle}/${slug} is left out: ${error.message}`)
  })
  const files = new Map<string, string>()
  for await (const [path, { ref }] of new Manifest(swarm, await edit.site.save()).entries()) {
    if (!isInternal(path) && isSafePath(path)) files.set(path, ref)
  }

  for (const path of earlier) if (!files.has(path)) removeWithEmptyFolders(dir, path)
  replaceFile(join(dir, LEDGER), [...files.keys()].join('\n'))
  // GitHub Pages would otherwise run Jekyll over the posts' Markdown sources.
  replaceFile(join(dir, '.nojekyll'), '')
  // Pages go first, so that an author's file can never stand in the way of one.
  const isPage = ([path]: [string, string]) => /(?:^|\/)index\.(?:html|md)$/.test(path)
  for (const group of [[...files].filter(isPage), [...files].filter((file) => !isPage(file))]) {
    await forEachLimited(group, 16, ([path, ref]) =>
      downloadTo(swarm, ref, join(dir, path)).catch((error) => {
        const clash = /^E(?:EXIST|ISDIR|NOTDIR|NAMETOOLONG|INVAL)$/.test(codeOf(error) ?? '')
        if (!clash && !isFault(error, 'lost', 'invalid', 'corrupt')) throw error
        problems.push(`${path} is left out: ${messageOf(error)}`)
      }),
    )
  }
  const posts = state.authors.reduce(
    (sum, { person, posts }) => sum + (person.handle === PAGES ? 0 : posts),
    0,
  )
  return { dir: target, posts, files: files.size, problems }
}

function earlierExport(blog: Blog, dir: string, shown: string): string[] {
  if (/^(?:content|templates|\.blog)(?:[/\\]|$)|^$/.test(relative(blog.dir, dir))) {
    throw new UsageError(`${shown} is part of the blog itself. Export to another folder, such as public.`)
  }
  const ledger = readText(dir, LEDGER)
  const foreign = existsSync(dir)
    ? readdirSync(dir).filter((name) => !/^(?:\.|CNAME$|README)/.test(name))
    : []
  if (ledger === undefined && foreign.length > 0) {
    throw new BlogError(
      `${shown} has files that no export made, such as ${foreign[0]}. Choose an empty folder.`,
    )
  }
  return (ledger ?? '').split('\n').filter(isSafePath)
}

function removeWithEmptyFolders(dir: string, path: string): void {
  try {
    rmSync(join(dir, path))
    for (let folder = dirname(path); folder !== '.'; folder = dirname(folder)) rmdirSync(join(dir, folder))
  } catch (error) {
    if (!/^E(?:NOTEMPTY|EXIST|NOENT|NOTDIR)$|^ERR_FS_EISDIR$/.test(codeOf(error) ?? '')) throw error
  }
}
