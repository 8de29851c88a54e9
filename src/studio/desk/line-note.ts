import { type Problem, sentenceOf } from '../../problems/problem.js'

export interface LineNote {
  line?: number
  /** The words on that line that it is about, as the file has them. */
  written?: string
  message: string
}

/** A problem of the post that is open, which needs no file name. */
export const noteOf = (problem: Problem): LineNote => ({
  line: problem.line,
  message: sentenceOf(problem).replace(/^\p{Ll}/u, (first) => first.toUpperCase()),
})
