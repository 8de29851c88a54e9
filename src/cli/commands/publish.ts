import type { Command } from 'commander'
import type { PublishResult } from '../../author/publish.js'
import type { Outcome } from '../../folder/session.js'
import { plural } from '../output.js'
import { expectRendering, run } from '../run.js'

const load = () => import('../../author/publish.js')

/** What a dry run found. */
export function describeDryRun({ chunks, uploaded, batch }: Outcome): string {
  const made = `Dry run: ${plural(chunks, 'new chunk')}, and nothing stored or sent.`
  if (!batch) return made
  const size = ((uploaded * 4096) / 1e6).toFixed(2)
  const { id, used, usedAfter, slots } = batch
  return `${made}\nBatch ${id.slice(0, 8)} would take ${plural(uploaded, 'chunk')} (${size} MB). Its fullest bucket would go from ${used} to ${usedAfter} of ${slots} slots.`
}

function describe(result: PublishResult): string {
  const lines = result.authors.map((author) => {
    const counts = (['added', 'updated', 'removed'] as const).flatMap((kind) =>
      author[kind].length > 0 ? `${author[kind].length} ${kind}` : [],
    )
    const held = author.held.length > 0 ? ` (${author.held.length} held back)` : ''
    const summary = `${author.handle}: ${counts.join(', ') || (author.changed ? 'site updated' : 'nothing new')}${held}`
    // The others have been warned of. These are routine, and cron would mail a warning.
    return [
      summary,
      ...author.holds.flatMap(({ kind, message }) => (kind === 'sign' ? [] : `  ${message}`)),
    ].join('\n')
  })
  if (lines.length === 0) return 'Nobody has a key here yet. Run "blog author add <handle>".'
  return [...lines, ...(result.dryRun ? [describeDryRun(result)] : [])].join('\n')
}

export function publish(program: Command): void {
  program
    .command('publish [handle]')
    .description('publish what has changed in content/')
    .option('--prune', 'also remove the posts whose files are gone')
    .option('--dry-run', 'show the chunks and batch space that it would take')
    .option('--rebuild', 'build every page again, even if the published site is damaged')
    .hook('preAction', expectRendering)
    .action((handle, options, command) =>
      run(command, async (blog) => (await load()).publish(blog, { handle, ...options }), describe),
    )
  program
    .command('unpublish <handle> <slug>')
    .description("take a post off its author's site; its file becomes a draft")
    .action((handle, slug, _, command) =>
      run(
        command,
        async (blog) => (await import('../../author/unpublish.js')).unpublish(blog, handle, slug),
        ({ draft }) =>
          `Unpublished ${handle}/${slug}.${draft ? ` ${draft} is now a draft.` : ''} Swarm still has the earlier versions.`,
      ),
    )
}
