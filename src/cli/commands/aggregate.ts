import { type Command, Option } from 'commander'
import type { AggregateResult } from '../../admin/aggregate.js'
import { FEW } from '../../problems/groups.js'
import { wholeNumber } from '../options.js'
import { plural, table } from '../output.js'
import { blogOptions, expectRendering, runWithReport, show, terminalOf, untilStopped } from '../run.js'

function describe({ authors, changed, feedIndex, url }: AggregateResult): string {
  const inState = (state: string) => authors.filter((author) => author.state === state)
  const byState = [...new Set(authors.map(({ state }) => state))].map((state) => ({
    handle: plural(inState(state).length, 'author'),
    state,
    posts: inState(state).reduce((sum, { posts }) => sum + posts, 0),
  }))
  const rows = table(
    (authors.length > FEW ? byState : authors).map(({ handle, state, posts }) => [
      handle,
      state,
      plural(posts, 'post'),
    ]),
  )
  return [rows, changed ? `Published the homepage (update ${feedIndex}).` : 'Nothing new.', url]
    .filter(Boolean)
    .join('\n')
}

export function aggregate(program: Command): void {
  program
    .command('aggregate')
    .description("build the homepage from the authors' feeds")
    .option('--rebuild', "start from the authors' feeds alone, ignoring the published homepage")
    .addOption(
      new Option(
        '--watch',
        'keep running: poll, and on a full node listen for pings and requests to join',
      ).conflicts('rebuild'),
    )
    .option('--interval <seconds>', 'how often --watch polls', wholeNumber(86_400), 60)
    .hook('preAction', expectRendering)
    .action(({ watch, interval, rebuild }, command) =>
      watch
        ? keepWatching(command, interval)
        : runWithReport(
            command,
            async (blog) => (await import('../../admin/aggregate.js')).aggregate(blog, { rebuild }),
            describe,
          ),
    )
}

/** Every step of a publish can be stopped safely, so a round that hangs is not waited for. */
const GRACE_MS = 8000

async function keepWatching(command: Command, interval: number): Promise<void> {
  const stop = new AbortController()
  void untilStopped().then(() => {
    stop.abort()
    setTimeout(() => process.exit(0), GRACE_MS).unref()
  })
  const [{ withBlog }, { watch }] = await Promise.all([
    import('../../folder/blog.js'),
    import('../../admin/watch.js'),
  ])
  const onRound = (result: AggregateResult) => show(command, result, describe)
  await withBlog(blogOptions(command), (blog) =>
    watch(blog, { intervalMs: Math.max(1, interval) * 1000, signal: stop.signal, onRound }),
  )
  terminalOf(command).exitCode = 0
}
