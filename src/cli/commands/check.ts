import type { Command } from 'commander'
import { plural } from '../output.js'
import { run } from '../run.js'

export function check(program: Command): void {
  program
    .command('check')
    .description('ask the network for every chunk, and fail if any is gone')
    .option('--repair', "deliver lost chunks again, and stamp the authors' media with this batch")
    .action((options, command) =>
      run(
        command,
        async (blog) => (await import('../../upkeep/check.js')).check(blog, options),
        ({ checked, lost, corrupt, unreachable, unverified, lapsed, repaired, uploaded }) =>
          `Checked ${plural(checked, 'chunk')}: ${lost} lost, ${corrupt} corrupt, ${unreachable} unreachable` +
          (unverified > 0 ? `, ${unverified} unverified.` : '.') +
          (options.repair ? ` Repaired ${repaired}, sending ${plural(uploaded, 'chunk')}.` : '') +
          (lapsed > 0
            ? `\n${plural(lapsed, 'earlier update')} of authors' feeds had texts that have changed since, which are not kept. Each author's next publish points them at the current version.`
            : ''),
      ),
    )
}
