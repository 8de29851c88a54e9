/** What `blog post` does when its arguments look like a slip of the hand. */

import { existsSync, readFileSync, statSync } from 'node:fs'
import { basename, join, relative } from 'node:path'
import { BlogError, messageOf, UsageError } from '../base/errors.js'
import type { Blog } from '../folder/blog.js'
import { createFile, privateDir, readText } from '../folder/files.js'
import { slugify } from '../post/names.js'
import { withFields } from '../post/source/edit-field.js'
import { oneLine, shorten } from '../post/text.js'
import type { PostText } from './post-file.js'

/** The person at the terminal. */
export interface Writer {
  confirm(question: string): Promise<boolean>
  /** Opens a file in their editor, if they have one. */
  edit?(path: string): void
}

/** They said no, so nothing is saved where a later publish would find it. */
export class Declined extends BlogError {}

export async function askFirst(writer: Writer | undefined, doubt: string, fix: string): Promise<void> {
  if (writer && !(await writer.confirm(`${doubt} Publish it like that, for good?`)))
    throw new Declined(`Nothing was published. ${fix}`)
}

const namesFile = (word: string) =>
  !/\n/.test(word) && word.length < 1000 && existsSync(word) && statSync(word).isFile()
const looksLikeFile = (word: string) => /^\S*\w\.(?:md|markdown|txt)$/i.test(word) && !URL.canParse(word)

/** `words` are the arguments after the title. With nobody to ask, only what no script can have meant is refused. */
export async function checkArguments(
  handle: string,
  title: string,
  words: string[],
  writer?: Writer,
): Promise<void> {
  const [only] = words.length === 1 ? words : []
  const file = only ?? (words.length === 0 ? title : undefined)
  if (file && (namesFile(file) || looksLikeFile(file))) {
    const doubt = `The ${only ? 'whole text' : 'title'} would be "${file}", which is the name of a file.`
    const fix = `To publish what is in it: blog post ${handle} ${only ? JSON.stringify(title) : '"Title"'} --file ${JSON.stringify(file)}`
    if (!writer && namesFile(file) && looksLikeFile(basename(file).replaceAll(' ', '-')))
      throw new UsageError(`${doubt} If that is meant, add --yes. ${fix}`)
    return askFirst(writer, doubt, fix)
  }
  if (words.length === 0 || /\s/.test(title) || /\s/.test(words[0] as string)) return
  const fix = `Put the title in quotes: blog post ${handle} ${JSON.stringify([title, ...words.filter((word) => !/\s/.test(word))].join(' '))}`
  await askFirst(
    writer,
    `The title would be "${title}", and the text "${shorten(words.join(' '), 60)}".`,
    fix,
  )
}

/** The text is written outside content/, where no publish can pick it up unfinished. It waits there if anything fails. */
export async function writeInEditor(blog: Blog, writer: Writer, handle: string, { title, tags }: PostText) {
  const file = join(privateDir(blog.dir, 'unsent'), `${slugify(title)}.md`)
  createFile(file, withFields('', { title, tags }))
  const saved = () => `${statSync(file).mtimeMs} ${readFileSync(file)}`
  const before = saved()
  const waits = `The text waits in ${relative(blog.dir, file)}, and "blog post ${handle}" with this title opens it again.`
  try {
    writer.edit?.(file)
  } catch (error) {
    throw new Declined(`${messageOf(error)} ${waits}`)
  }
  const text = readText(blog.dir, relative(blog.dir, file)) ?? ''
  if (/^\s*(?:(---|\+\+\+)\n(?:(?!\1\n).*\n)*\1)?\s*$/.test(text))
    throw new Declined(
      'The post has no text, so nothing was published. If your editor opened a window, make it wait, as in EDITOR="code --wait".',
    )
  if (saved() === before)
    await askFirst(
      writer,
      `The editor saved nothing, so the text is that of an earlier try: "${shorten(oneLine(text.replace(/^---\n[\s\S]*?\n---\n/, '')), 60)}".`,
      waits,
    )
  return { file, text }
}
