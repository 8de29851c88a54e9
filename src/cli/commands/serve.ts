import type { Command } from 'commander'
import { wholeNumber } from '../options.js'
import { runServer } from '../run.js'

export function serve(program: Command): void {
  program
    .command('serve')
    .description('serve the local store on loopback, as a Bee node would')
    .option('--port <port>', '0 picks a free one (default: 1733)', wholeNumber(65_535))
    .action(({ port }, command) =>
      runServer(
        command,
        async (blog) => (await import('../../reader/serve.js')).serve(blog, port),
        'restore',
      ),
    )
}
