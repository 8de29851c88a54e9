/** Making the file of a new post. */

import { existsSync, mkdtempSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, relative } from 'node:path'
import { instantOn, systemClock } from '../base/clock.js'
import { codeOf } from '../base/errors.js'
import { createFile, privateDir } from '../folder/files.js'
import { findBlogDir } from '../folder/find-blog.js'
import { CONFIG_FILE } from '../formats/config.js'
import { writeDate } from '../post/dates.js'
import { isHandle, slugify } from '../post/names.js'
import { asDraft, withFields } from '../post/source/edit-field.js'
import { FrontMatter } from '../post/source/front-matter.js'
import { oneLine, TextError } from '../post/text.js'

export interface PostText {
  title: string
  tags?: string[]
  draft?: boolean
}

export function compose(
  body: string,
  { title, tags, draft }: Partial<PostText>,
  zone: string,
  clock = systemClock,
): string {
  const text = body === '' || body.endsWith('\n') ? body : `${body}\n`
  // A draft is dated when it is first published.
  const fields = {
    title: title && oneLine(title),
    date: draft ? undefined : writeDate(instantOn(clock), zone),
    tags,
    draft: draft || undefined,
  }
  try {
    const own = new FrontMatter(text).fields
    return withFields(text, own.has('date') ? { ...fields, date: undefined } : fields)
  } catch (error) {
    if (!(error instanceof TextError)) throw error
    // The file is written as it came, and reading it back names the line at fault.
    return draft ? asDraft(text) : text
  }
}

/** Creates the file under the first slug that no file has, beginning at the `from`th. */
export function createPostFile(
  dir: string,
  wanted: string,
  text: string,
  from = 1,
): { path: string; number: number } {
  for (let number = from; ; number++) {
    const slug = number === 1 ? wanted : `${wanted}-${number}`
    if ([slug, `${slug}.markdown`, `${slug}.MD`].some((name) => existsSync(join(dir, name)))) continue
    const hasSlug = /^slug\s*[:=]/im.test(text) && /^\s*(?:---|\+\+\+)/.test(text)
    if (createFile(join(dir, `${slug}.md`), hasSlug && number > 1 ? withFields(text, { slug }) : text))
      return { path: `${slug}.md`, number }
  }
}

/**
 * Keeps the text of a post that failed before it had a file, and says where. It goes to its author's folder only if
 * that is beyond doubt, since a publish takes whatever lies there for theirs.
 */
export function rescue(given: string | undefined, handle: string, post: PostText, body: string): string {
  const dir = findBlogDir(given)
  const isBlog = existsSync(join(dir, CONFIG_FILE))
  const isKnown =
    isBlog &&
    isHandle(handle) &&
    [`content/${handle}`, `.blog/keys/${handle}.key`].some((path) => existsSync(join(dir, path)))
  const slug = slugify(post.title)
  const places: (() => [folder: string, name: string])[] = [
    () =>
      isKnown
        ? [join(dir, 'content', handle), slug]
        : isBlog
          ? [privateDir(dir, 'unsent'), slug]
          : [dir, `_${slug}`],
    () => [mkdtempSync(join(tmpdir(), 'waggle-unsent-')), slug],
  ]
  for (const place of places) {
    try {
      const [folder, name] = place()
      const path = join(folder, createPostFile(folder, name, compose(body, post, 'UTC')).path)
      return `Your text is saved as ${path.startsWith(dir) ? relative(dir, path) : path}.`
    } catch (error) {
      if (!codeOf(error)) throw error
    }
  }
  return `Your text could not be saved anywhere, so here it is:\n\n${body}`
}
