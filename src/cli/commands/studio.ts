import type { Command } from 'commander'
import { wholeNumber } from '../options.js'
import { blogOptions, keepServing } from '../run.js'

export function studio(program: Command): void {
  program
    .command('studio')
    .description('write, publish and run the blog in a browser')
    .option('--port <port>', '0 picks a free one (default: 1736)', wholeNumber(65_535))
    .action(({ port }, command) =>
      keepServing(command, async () =>
        (await import('../../studio/studio.js')).studio(blogOptions(command), port),
      ),
    )
}
