import type { Command } from 'commander'
import { wholeNumber } from '../options.js'
import { table } from '../output.js'
import { run } from '../run.js'

const load = () => import('../../upkeep/history.js')
const FEED = '"home", "index", a handle, <handle>/<asset> or <handle>/posts/<slug>'

export function history(program: Command): void {
  program
    .command('history')
    .argument('<feed>', FEED)
    .description("list a feed's versions, each with a permanent link")
    .option('--limit <count>', 'only the newest ones', wholeNumber())
    .action((feed, { limit }, command) =>
      run(
        command,
        async (blog) => (await load()).history(blog, feed, limit),
        ({ versions }) =>
          table(
            versions.map(({ index, date, url }) => [
              String(index),
              date?.replace('.000', '') ?? '',
              url ?? 'lost',
            ]),
          ) || 'No updates yet.',
      ),
    )
  program
    .command('rollback')
    .argument('<feed>', FEED)
    .argument('<index>', 'a version from "blog history"', wholeNumber())
    .description('publish an old version as a new update')
    .option('-y, --yes', 'also if it has text that has never left this machine')
    .action((feed, index, options, command) =>
      run(
        command,
        async (blog) => (await load()).rollback(blog, feed, index, options),
        ({ changed, feedIndex }) =>
          (changed
            ? `Update ${feedIndex} shows version ${index} again.`
            : 'That is the current version already.') +
          (feed === 'home' ? ' The next "blog aggregate" builds the homepage from the feeds again.' : ''),
      ),
    )
}
