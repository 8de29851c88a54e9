/*
 * What Waggle has to say about a file or a post is data: a kind, a place and some values. Code decides by the kind.
 * Words are made here, and only for whoever shows them: the terminal, the JSON, the studio and an error's message.
 */

import { HOLDS } from './holds.js'
import { TEXT } from './text.js'

const SENTENCES = { ...TEXT }

/** For each entry of a table of words: its kind, with the values that it takes. */
type KindsOf<Table extends Record<string, (values: never) => unknown>> = {
  [Kind in keyof Table]: Parameters<Table[Kind]> extends [infer Values]
    ? { kind: Kind; values: Values }
    : { kind: Kind; values?: undefined }
}[keyof Table]

export interface Place {
  /** From the blog's folder. */
  file?: string
  line?: number
}

export type HoldReason = KindsOf<typeof HOLDS>
export type Problem = (KindsOf<typeof SENTENCES> | HoldReason) & Place

/** What comes once in a run, and is about no file, may be a plain sentence. */
export type Remark = Problem | string

export const isHold = (problem: Problem): problem is HoldReason & Place => Object.hasOwn(HOLDS, problem.kind)

export const holdWords = ({ kind, values }: HoldReason): { cause: string; fix: string } =>
  HOLDS[kind](values as never)

/** Without its place. */
export function sentenceOf(problem: Problem): string {
  if (!isHold(problem)) return SENTENCES[problem.kind](problem.values as never)
  const { cause, fix } = holdWords(problem)
  return `held back: ${cause}. ${fix}.`
}

export function say(remark: Remark): string {
  if (typeof remark === 'string') return remark
  const { file, line } = remark
  return (file ? `${file}${line ? `:${line}` : ''}: ` : '') + sentenceOf(remark)
}

export type Worded<T> = T extends { problems: Remark[] } ? Omit<T, 'problems'> & { problems: string[] } : T

/** A use case's result as programs get it. */
export const worded = <T>(result: T): Worded<T> =>
  (typeof result === 'object' && result && 'problems' in result && Array.isArray(result.problems)
    ? { ...result, problems: result.problems.map(say) }
    : result) as Worded<T>
