/*
 * What Waggle has to say about a file or a post is data: a kind, a place and some values. Code decides by the kind.
 * Words are made here, and only for whoever shows them: the terminal, the JSON, the studio and an error's message.
 */

import { GENERATORS } from './generators.js'
import { HOLDS } from './holds.js'
import { HOMEPAGE } from './homepage.js'
import { IMPORTS } from './imports.js'
import { ABOUT_FILE, PUBLISHING } from './publishing.js'
import { declaredRank, type Rank } from './rank.js'
import { TEXT } from './text.js'

const SENTENCES = { ...TEXT, ...PUBLISHING, ...HOMEPAGE, ...IMPORTS, ...GENERATORS }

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
  /** For a file that is held back: its post, of which an earlier version is published. */
  stays?: { handle: string; slug: string }
}

export type HoldReason = KindsOf<typeof HOLDS>
type AboutFile = KindsOf<typeof ABOUT_FILE>
export type Problem = (KindsOf<typeof SENTENCES> | AboutFile | HoldReason) & Place

/** What comes once in a run, and is about no file, may be a plain sentence. */
export type Remark = Problem | string

export const isHold = (problem: Problem): problem is HoldReason & Place => Object.hasOwn(HOLDS, problem.kind)

export const holdWords = ({ kind, values }: HoldReason): { cause: string; fix: string } =>
  HOLDS[kind](values as never)

export function whyHeld(reason: HoldReason): string {
  const { cause, fix } = holdWords(reason)
  return `${cause}. ${fix}.`
}

const isAboutFile = (problem: Problem): problem is AboutFile & Place =>
  Object.hasOwn(ABOUT_FILE, problem.kind)

/** Without its place. `subject` stands for the file. */
export function sentenceOf(problem: Problem, subject = 'it'): string {
  if (isAboutFile(problem)) return `${subject} ${ABOUT_FILE[problem.kind](problem.values as never)}`
  if (!isHold(problem)) return SENTENCES[problem.kind](problem.values as never)
  const { stays } = problem
  const rest = stays
    ? ` Its published version stays, until "blog unpublish ${stays.handle} ${stays.slug}".`
    : ''
  return `held back: ${whyHeld(problem)}${rest}`
}

export function say(remark: Remark): string {
  if (typeof remark === 'string') return remark
  const { file, line } = remark
  return !file || isAboutFile(remark)
    ? sentenceOf(remark, file)
    : `${file}${line ? `:${line}` : ''}: ${sentenceOf(remark)}`
}

export function rankOf(remark: Remark): Rank {
  if (typeof remark === 'string') return 'other'
  if (isHold(remark)) return 'held'
  return declaredRank(isAboutFile(remark) ? ABOUT_FILE[remark.kind] : SENTENCES[remark.kind])
}

export type Worded<T> = T extends { problems: Remark[] } ? Omit<T, 'problems'> & { problems: string[] } : T

/** A use case's result as programs get it. */
export const worded = <T>(result: T): Worded<T> =>
  (typeof result === 'object' && result && 'problems' in result && Array.isArray(result.problems)
    ? { ...result, problems: result.problems.map(say) }
    : result) as Worded<T>
