/** The files and the posts that one post refers to. */

import { disk } from '#base/disk'
import { join } from '#base/paths'
import { parseComments } from '../../formats/comments.js'
import type { Attachment, Entry } from '../../formats/entry.js'
import { decodeLink, lineOfText } from '../../post/links.js'
import { composed, samePath } from '../../post/paths.js'
import { type Body, idsIn, referencesIn } from '../../post/render/body.js'
import { extrasOf } from '../../post/render/extras.js'
import { TextError } from '../../post/text.js'
import type { Problem } from '../../problems/problem.js'
import { bestFirst, PREVIEW_LIMITS, suitsPreviews } from '../../site/blocks/link-preview.js'
import type { Attachments } from './attachments.js'
import type { ContentFolder, PostFile } from './content-folder.js'
import { brokenLink, foundElsewhere, type Link, publishedName, type References } from './references.js'

interface Context {
  folder: ContentFolder
  references: References
  attachments: Attachments
  previous?: Entry
  prune?: boolean
  /** Whether to make the copy for link previews. */
  isShared: boolean
  warn(problem: Problem, line?: number): void
}

export async function linkedFrom({ path, source }: PostFile, body: Body, context: Context) {
  const { folder, references, attachments, prune, warn } = context
  const before = context.previous?.files ?? []
  let ids: Set<string> | undefined
  const missesHeading = (href: string) => {
    if (!/^#(?!(?:main|top)?$)/.test(href) || body.headings.some(({ id }) => href === `#${id}`)) return false
    ids ??= idsIn(body)
    return !ids.has(href.slice(1)) && !ids.has(decodeLink(href.slice(1)))
  }
  let text: string | undefined
  const isWiki = (href: string) => {
    text ??= composed(source.text)
    return text.includes(`[[${decodeLink(href).split('#')[0]}`)
  }

  const files = new Map<string, Attachment>()
  const links = new Map<string, Link>()
  const names = new Set<string>()
  let cover: string | undefined
  const coverReference = { tag: 'img', href: source.cover ?? '' } as const
  let comments: string | undefined
  const commentsReference = { tag: 'img', href: source.commentsFile ?? '' } as const
  const inMatter = [coverReference, commentsReference].filter(({ href }) => href !== '')
  const inText = referencesIn(body)
  const extras = inText.flatMap(extrasOf).map(({ role, href }) => ({ tag: 'img', href, role }) as const)
  const pictures: Attachment[] = []
  for (const reference of [...inMatter, ...inText, ...extras]) {
    const { href } = reference
    const line = () => lineOfText(source.text, href)
    let { file, as = [], link, problem } = references.resolve(reference, path, () => isWiki(href))
    const isAsked = (name: string) => as.some((each) => samePath(each, name))
    const published = !file && before.find((old) => [old.path, ...(old.as ?? [])].some(isAsked))
    if (published && (await attachments.refAt(published.path, [published.ref])) === published.ref) {
      // It is public already, and stays until the link says otherwise.
      ;[file, as] = [published.path, as.filter((each) => published.as?.includes(each))]
      problem = isWiki(href) ? undefined : foundElsewhere(href, file)
    } else if (published && !prune) {
      throw new TextError({ kind: 'attachmentGone', values: { name: as.at(-1) ?? published.path } }, line())
    }
    if (reference === coverReference && !file)
      problem = /^https?:/i.test(href)
        ? brokenLink(href, 'remoteCover')
        : (problem ?? brokenLink(href, 'notAFile'))
    if (reference === commentsReference && !file) problem = brokenLink(href, 'noFile')
    if ('role' in reference && /^(?:https?:|\/\/)/i.test(href) && (problem || reference.role === 'track'))
      problem = brokenLink(href, 'notAFile')
    if ('role' in reference && reference.role === 'track' && file && !/\.vtt$/i.test(file))
      problem = brokenLink(href, 'notCaptions')
    if (missesHeading(href)) problem ??= brokenLink(href, 'noHeading')
    if (problem) warn(problem, line())
    if (link) links.set(link.path, link)
    if (!file) continue

    const found = file
    const spelled = folder.spelledLike(found, before.find((old) => samePath(old.path, found))?.path)
    const attached =
      files.get(spelled) ??
      (await attachments.attach(spelled, { name: publishedName(spelled, path, names), before, prune, warn }))
    files.set(spelled, attached)
    const others = as.filter((each) => each !== composed(spelled))
    if (others.length > 0) attached.as = [...new Set([...(attached.as ?? []), ...others])]
    if (reference === coverReference) cover = spelled
    if (reference.tag === 'img' && attached.width) pictures.push(attached)
    if (reference !== commentsReference) continue
    // Here a fault stops this post alone, and names it.
    parseComments(disk.read(join(folder.dir, file)))
    comments = spelled
  }
  const picture = pictures.find(({ path }) => path === cover) ?? bestFirst(pictures)[0]
  const isTooLarge = ({ path }: Attachment) =>
    (disk.factsOf(join(folder.dir, folder.find(path) ?? path))?.size ?? 0) > PREVIEW_LIMITS.bytes
  if (picture && context.isShared && (!suitsPreviews(picture.name) || isTooLarge(picture)))
    picture.preview = await attachments.previewOf(picture, { before, warn })
  return { files: [...files.values()], links: [...links.values()], cover, comments }
}
