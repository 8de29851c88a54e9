import type { Command } from 'commander'
import { run } from '../run.js'

export function asset(program: Command): void {
  program
    .command('asset')
    .description('give a file an address of its own that always serves its newest version')
    .command('set <handle> <name> <file>')
    .description('publish a file as the newest version of an asset')
    .action((handle, name, file, _, command) =>
      run(
        command,
        async (blog) => (await import('../../author/assets.js')).setAsset(blog, handle, name, file),
        ({ url }) => url,
      ),
    )
}
