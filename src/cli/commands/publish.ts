import type { Command } from 'commander'
import type { PublishResult } from '../../author/publish.js'
import type { Outcome } from '../../folder/session.js'
import { FEW } from '../../problems/groups.js'
import { aboutComments } from '../../problems/publishing.js'
import { plural, sizeText } from '../output.js'
import { grouped } from '../report.js'
import { expectRendering, run, runWithReport } from '../run.js'

const load = () => import('../../author/publish.js')

/** What a dry run found. */
export function describeDryRun({ chunks, uploaded, batch }: Outcome): string {
  const made = `Dry run: ${plural(chunks, 'new chunk')}, and nothing stored or sent.`
  if (!batch) return made
  const size = ((uploaded * 4096) / 1e6).toFixed(2)
  const { id, used, usedAfter, slots } = batch
  if (batch.isQuota)
    return `${made}\nIt would take ${size} MB, which leaves ${sizeText((slots - usedAfter) * 4096)} of your quota.`
  return `${made}\nBatch ${id.slice(0, 8)} would take ${plural(uploaded, 'chunk')} (${size} MB). Its fullest bucket would go from ${used} to ${usedAfter} of ${slots} slots.`
}

type Published = PublishResult['authors']

function summaryOf(name: string, authors: Published): string {
  const count = (kind: 'added' | 'updated' | 'removed') =>
    authors.reduce((sum, author) => sum + author[kind].length, 0)
  const counts = (['added', 'updated', 'removed'] as const).flatMap((kind) =>
    count(kind) > 0 ? `${count(kind)} ${kind}` : [],
  )
  const handed = authors.flatMap(({ inbox = [] }) => inbox.filter(({ state }) => state === 'handed')).length
  if (handed > 0) counts.push(`${handed} handed in`)
  const otherwise = authors.some(({ changed }) => changed) ? 'site updated' : 'nothing new'
  const held = authors.flatMap(heldHere).length
  return `${name}: ${counts.join(', ') || otherwise}${held > 0 ? ` (${held} held back)` : ''}`
}

/** A scheduled post that the host has is told of as such. */
const heldHere = ({ holds, inbox = [] }: Published[number]) =>
  holds.filter(({ file }) => !inbox.some((post) => post.file === file && post.state !== 'recalled'))

function describe(result: PublishResult): string {
  const { authors } = result
  if (authors.length === 0) return 'Nobody has a key here yet. Run "blog author add <handle>".'
  const lines =
    authors.length > FEW
      ? [summaryOf(plural(authors.length, 'author'), authors)]
      : authors.map((author) => summaryOf(author.handle, [author]))
  // The others have been warned of. These are routine, and cron would mail a warning.
  const held = authors.flatMap(heldHere).flatMap(({ kind, reason }) => (kind === 'sign' ? [] : reason))
  const waiting = authors.flatMap(({ inbox = [] }) => inbox.map(({ reason }) => reason))
  const planned = authors.flatMap(({ plan = [] }) => plan.map(({ reason }) => reason))
  const comments = authors.flatMap((author) => author.comments.map(aboutComments))
  const all = held.length > FEW ? ['"blog status" lists every post that is held back.'] : []
  return [
    ...lines,
    ...[...grouped(planned), ...grouped(comments), ...grouped(waiting), ...grouped(held), ...all].map(
      (line) => `  ${line}`,
    ),
    ...(result.dryRun ? [describeDryRun(result)] : []),
  ].join('\n')
}

export function publish(program: Command): void {
  program
    .command('publish [handle]')
    .description('publish what has changed in content/')
    .option('--prune', 'also remove the posts whose files are gone')
    .option('--force', 'with --prune: even if that is every post of an author')
    .option('--dry-run', 'show what would change, and the chunks and batch space that it would take')
    .option('--rebuild', 'build every page again, even if the published site is damaged')
    .hook('preAction', expectRendering)
    .action((handle, options, command) =>
      runWithReport(command, async (blog) => (await load()).publish(blog, { handle, ...options }), describe),
    )
  program
    .command('unpublish <handle> <slug>')
    .description("take a post off its author's site, or out of the inbox; its file becomes a draft")
    .action((handle, slug, _, command) =>
      run(
        command,
        async (blog) => (await import('../../author/unpublish.js')).unpublish(blog, handle, slug),
        ({ draft, wasOnlyWaiting }) => {
          const file = draft ? ` ${draft} is now a draft.` : ''
          return wasOnlyWaiting
            ? `Took ${handle}/${slug} out of the inbox. It never reached Swarm.${file}`
            : `Unpublished ${handle}/${slug}.${file} Swarm still has the earlier versions.`
        },
      ),
    )
}
