import * as v from 'valibot'
import { adminIn } from '#studio/desk/admin'
import type { Blog, BlogOptions } from '../../folder/blog.js'
import type { Remark, Worded } from '../../problems/problem.js'
import type { Desk } from '../desk/desk.js'
import type { Previews } from '../desk/previews.js'
import type { Teller } from '../desk/telling.js'

/** What a call from the page has to work with. */
export interface Studio {
  desk: Desk
  previews: Previews
  teller: Teller
  /** Runs a command's use case. Its progress and warnings go to the page. */
  use<T>(work: (blog: Blog) => Promise<T>, options?: Pick<BlogOptions, 'bee' | 'batch'>): Promise<T>
}

export interface Call<S extends v.GenericSchema = v.GenericSchema, R = unknown> {
  schema: S
  run(studio: Studio, given: v.InferOutput<S>): R | Promise<R>
}

const told = <R>(result: R, teller: Teller): Worded<R> =>
  (typeof result === 'object' && result && 'problems' in result && Array.isArray(result.problems)
    ? { ...result, problems: teller.remarks(result.problems).map(({ message }) => message) }
    : result) as Worded<R>

export const call = <E extends v.ObjectEntries, R>(
  entries: E,
  run: (studio: Studio, given: v.InferOutput<v.ObjectSchema<E, undefined>>) => R | Promise<R>,
): Call<v.ObjectSchema<E, undefined>, Worded<R>> => ({
  schema: v.object(entries),
  run: async (studio, given) => told(await run(studio, given), studio.teller),
})

/** One line of an answer. The last has the result or the error. */
export type Said<R = unknown> =
  | { progress: { label: string; done: number; total: number } }
  | { waiting: string }
  | { warning: string; file?: string }
  | { result: R }
  | { error: string }

export const Given = v.pipe(v.string(), v.maxLength(4000))
export const OfPost = { handle: Given, path: Given }

/** In the admin's folder the homepage follows each change at once. Returns what was left undone. */
export async function followUp({ desk, use }: Studio): Promise<Remark[]> {
  const admin = adminIn(desk.blog)
  return admin ? (await use(admin.buildHomepage)).problems : []
}
