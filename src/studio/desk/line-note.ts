/** A problem of the post that is open: its words, its place in the text or under Details, and what would mend it. */

import { lineAt } from '../../post/text.js'
import { plainWords } from '../../problems/plain/words.js'
import type { Problem } from '../../problems/problem.js'
import type { PostFields } from './document.js'
import { mendsFor } from './mends.js'
import { type Place, placeOf } from './places.js'

export interface LineNote {
  line?: number
  /** The words on that line that it is about, as the file has them. */
  written?: string
  /** What those words are. */
  thing?: Place['thing']
  field?: keyof PostFields
  message: string
  /** The names of the buttons that mend it at once. */
  mends?: string[]
}

export interface Post {
  path: string
  text: string
}

/** Without the `post` it has only its words and its line. */
export function noteOf(problem: Problem, post?: Post): LineNote {
  const message = plainWords(problem)
  if (!post) return { line: problem.line, message }
  const place = placeOf(problem, post.text)
  const { at, written, thing, field } = place
  const mends = mendsFor(problem, post, place).map(({ label }) => label)
  return { line: at === undefined ? undefined : lineAt(post.text, at), written, thing, field, message, mends }
}

/** A problem that was found in the text as it would be published, with its line in the text as it is. Only their heads differ. */
export function asInText(problem: Problem, found: string, text: string): Problem {
  if (!problem.line || found === text) return problem
  const [theirs, ours] = [found.split('\n'), text.split('\n')]
  const [wanted = '', fromEnd] = [theirs[problem.line - 1], problem.line + ours.length - theirs.length]
  return { ...problem, line: ours[fromEnd - 1] === wanted ? fromEnd : ours.indexOf(wanted) + 1 || undefined }
}
