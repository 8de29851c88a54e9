import type { Command } from 'commander'
import { plural } from '../output.js'
import { run } from '../run.js'

export function exportCommand(program: Command): void {
  program
    .command('export <dir>')
    .description('write the homepage as plain files, for a static host')
    .option('--base-url <url>', 'where the files will be served, for feeds and canonical links')
    .action((dir, options, command) =>
      run(
        command,
        async (blog) => (await import('../../reader/export.js')).exportSite(blog, dir, options),
        ({ posts }) => `Wrote ${plural(posts, 'post')} to ${dir}.`,
      ),
    )
}
