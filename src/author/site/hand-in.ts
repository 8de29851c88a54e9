/** Carries out the steps of a plan that concern the inbox. */

import type { Entry } from '../../formats/entry.js'
import { revisionOf } from '../../formats/journal.js'
import type { Withdrawal } from '../../formats/withdrawn.js'
import type { Step } from '../../plan/step.js'
import { type Problem, say } from '../../problems/problem.js'
import { inMemory } from '../../swarm/chunks/in-memory.js'
import type { PostFile } from '../content/content-folder.js'
import { type PrepareOptions, Preparer } from '../content/prepare.js'
import type { AuthorSite } from './author-site.js'

/** A post that is in the inbox, or was until now. `message` says what becomes of it. */
export interface InInbox {
  slug: string
  file: string
  state: 'handed' | 'waiting' | 'returned' | 'recalled'
  reason: Problem
  message: string
}

export function inInbox({ slug, action, reason, recalls }: Step): InInbox | undefined {
  const kinds: Partial<Record<Problem['kind'], InInbox['state']>> = {
    inInbox: 'waiting',
    sentBack: 'returned',
  }
  const state = action === 'handIn' ? 'handed' : recalls ? 'recalled' : kinds[reason.kind]
  const told: Problem = recalls ? { kind: 'recalled', file: reason.file } : reason
  // A post that is published in its place needs no such word.
  return state && action !== 'publish'
    ? { slug, file: reason.file ?? '', state, reason: told, message: say(told) }
    : undefined
}

/** Its chunks never enter the folder's store, from where a delivery or `blog serve` could give them out. */
export async function handIn(
  site: AuthorSite,
  step: Step,
  file: PostFile,
  { withdrawn, ...options }: PrepareOptions & { withdrawn: Withdrawal[] },
): Promise<void> {
  const { session, folder, state } = site.workspace
  const { entry: published, handed, hold } = step
  const due = hold?.kind === 'scheduled' ? step.due : undefined
  const chunks = inMemory(session.swarm)
  const date = due ?? handed?.entry.date ?? step.withdrawal?.date
  const prepared = await new Preparer(chunks, folder, options).prepare(file, published, date)
  for (const warning of prepared.warnings) session.blog.warn(warning)
  if (session.dryRun) return
  const entry: Entry = await site.addressed(prepared.entry, file.source.ownFeed)
  await site.inbox?.handIn(entry, chunks, { due, published, handed, withdrawn })
  if (published) state.set(published.slug, revisionOf(published))
}

export async function recall({ inbox, workspace: { session } }: AuthorSite, step: Step): Promise<void> {
  if (!step.handed || session.dryRun || (await inbox?.recall(step.handed)) || step.action === 'publish')
    return
  step.recalls = false
  session.report({ kind: 'tooLateToRecall', file: step.reason.file })
}
