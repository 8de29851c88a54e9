import { BlogError } from '../base/errors.js'
import { type Problem, say } from './problem.js'

/** A problem that stops the work on one file. */
export class ProblemError extends BlogError {
  constructor(readonly problem: Problem) {
    super(say(problem))
  }
}

/** What an error says about a file, as data. */
export const problemIn = (file: string, error: BlogError): Problem => ({
  file,
  ...(error instanceof ProblemError ? error.problem : { kind: 'faulty', values: { cause: error.message } }),
})
