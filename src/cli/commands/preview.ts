import type { Command } from 'commander'
import { wholeNumber } from '../options.js'
import { runServer } from '../run.js'

export function preview(program: Command): void {
  program
    .command('preview')
    .description('show the blog with its drafts, and reload on save; publishes nothing')
    .option('--port <port>', '0 picks a free one (default: 1734)', wholeNumber(65_535))
    .action(({ port }, command) =>
      runServer(command, async (blog) =>
        (await import('../../author/preview/preview.js')).preview(blog, port),
      ),
    )
}
