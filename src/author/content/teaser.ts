import { withFields } from '../../post/source/edit-field.js'
import { indexingFields, indexingOf } from '../../post/source/indexing.js'
import type { Source } from '../../post/source/source.js'

/** All that is public of a members-only post. It is made from the front matter alone, so that no word of the body can get in. */
export function teaserOf({ title, summary, text }: Source, notice: string): string {
  const plain = summary?.replace(/[!-/:-@[-`{-~]/g, '\\$&')
  return `${withFields('', { title, members: true, ...indexingFields(indexingOf(text)) })}\n${plain ? `${plain}\n\n` : ''}*${notice}*\n`
}
