import type { Command } from 'commander'
import { plural } from '../output.js'
import { run } from '../run.js'
import { describeDryRun } from './publish.js'

export function push(program: Command): void {
  program
    .command('push')
    .description('take the blog live on a Bee node, at the same address, and remember the node')
    .option('--dry-run', 'show the chunks and batch space that it would take')
    .action((options, command) =>
      run(
        command,
        async (blog) => (await import('../../upkeep/push.js')).push(blog, options),
        (result) =>
          result.dryRun
            ? describeDryRun(result)
            : `Delivered ${plural(result.uploaded, 'chunk')}.\n${result.url}`,
      ),
    )
}
