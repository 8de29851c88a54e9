import type { Comment } from '../formats/comments.js'
import type { ShownEntry } from '../formats/inbox/shown-posts.js'
import { formatDay } from '../post/dates.js'
import { encodePath, PAGES } from '../post/names.js'
import { type Body, referencesIn } from '../post/render/body.js'
import { extrasOf } from '../post/render/extras.js'
import { THEME_WORD } from '../post/render/marks.js'
import type { Indexing } from '../post/source/indexing.js'
import { escapeHtml } from '../post/text.js'
import { arrange } from './blocks/arrange.js'
import type { FileSizes } from './blocks/file-sizes.js'
import { previewAmong } from './blocks/link-preview.js'
import { commentForm, commentUrl, threadsOf } from './comments.js'
import { Destinations, shownImage } from './destinations.js'
import type { Pages } from './pages.js'
import { homePostDir, hrefTo, postDir, rootFrom } from './paths.js'
import { imageTag, postHtml } from './post-html.js'
import { MARKS } from './post-store.js'
import { articleData } from './search/engines.js'

/** A post gets a table of contents from this many headings on, unless its `toc` says otherwise. */
const TOC_FROM = 4

/** What a page shows of the post's stored files. */
interface Stored {
  indexing?: Indexing
  comments?: Comment[]
  /** It takes further comments. */
  isOpen?: boolean
  fileSizes?: FileSizes
}

/** Throws if the post is past a limit, and otherwise returns the step that writes its page. */
export function preparePostPage(
  pages: Pages,
  handle: string,
  entry: ShownEntry,
  body: Body,
  { comments = [], isOpen, fileSizes, indexing = {} }: Stored = {},
): () => void {
  const { settings } = pages
  const cover = entry.files?.find(({ path }) => path === entry.cover)
  const image = cover && shownImage(cover)
  const canonical = homePostDir(handle, entry.slug)
  const path = `${postDir(settings, handle, entry.slug)}index.html`
  const destinations = new Destinations({ settings, handle, entry, fileSizes, root: rootFrom(path) })
  const images = referencesIn(body).filter(({ tag }) => tag === 'img')
  const pictures = [...images, ...images.flatMap(extrasOf)].map(({ href }) => destinations.fileAt(href))
  const preview = previewAmong(cover, pictures) ?? (settings.image ? undefined : image)
  const shared = preview && canonical + preview
  const { byline, coauthors } = pages.listed(entry, handle, '')
  const names = byline && !settings.author && [byline, ...coauthors].map(({ name }) => name)
  const parts = arrange(body.parts, destinations)
  const meta = {
    title: entry.title,
    description: entry.summary,
    type: handle === PAGES ? 'website' : 'article',
    canonical,
    original: indexing.canonical,
    noindex: indexing.noindex,
    image: shared,
    structuredData: names ? articleData(entry, names, shared && pages.publicUrl(shared)) : undefined,
    hasBlocks: parts !== body.parts,
  } as const
  const headings = body.headings.filter(({ level, text }) => level <= 3 && text !== '')

  const html = postHtml(parts, destinations).replace(THEME_WORD, (_, key) => escapeHtml(pages.t(key)))
  const isInText = cover && image && html.includes(` src="./${encodePath(image)}"`)

  const form = isOpen
    ? commentForm(commentUrl(settings, rootFrom(path)), `${handle}/${entry.slug}`)
    : undefined

  const data = (root: string) => ({
    author: pages.author(handle, root),
    neighbours: settings.single || (handle === PAGES && !settings.author) ? '' : MARKS.links,
    post: {
      ...pages.listed(entry, handle, root),
      html: MARKS.start + html + MARKS.end,
      cover:
        cover && !isInText
          ? imageTag(cover, settings, { alt: escapeHtml(entry.coverAlt ?? ''), loading: 'eager' })
          : undefined,
      toc: (entry.toc ?? headings.length >= TOC_FROM) ? headings : [],
      translations: (settings.single ? [] : (entry.translations ?? [])).map(
        ({ slug, lang = settings.lang }) => ({
          lang,
          name: languageName(lang),
          href: hrefTo(root, postDir(settings, handle, slug)),
        }),
      ),
      comments: threadsOf(
        comments,
        settings,
        form && ((id) => `${form.action}?post=${encodeURIComponent(form.post)}&parent=${id}`),
      ),
      commentForm: form,
      updated: entry.updated,
      updatedText: entry.updatedDay && formatDay(entry.updatedDay, settings.lang),
      signedHref: settings.author || entry.isAhead ? undefined : pages.signedHref(handle, root, entry.slug),
    },
  })
  return () => pages.posts.write(path, pages.render(path, handle === PAGES ? 'page' : 'post', meta, data))
}

/** In that language itself. */
const languageName = (lang: string) =>
  new Intl.DisplayNames([lang, 'en'], { type: 'language' }).of(lang) ?? lang
