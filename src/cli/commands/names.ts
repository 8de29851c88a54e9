import type { Command } from 'commander'
import { table } from '../output.js'
import { run } from '../run.js'

export function names(program: Command): void {
  program
    .command('names [address]')
    .description("print the blog's address as a CID, a subdomain URL and an ENS content hash")
    .action((address, _, command) =>
      run(
        command,
        async (blog) => (await import('../../reader/names.js')).names(blog, address),
        ({ address, cid, url, subdomainUrl, bzz, contentHash }) =>
          table([
            ['Address', address],
            ['CID', cid],
            ['URL', url],
            ['Subdomain URL', subdomainUrl],
            ['ENS content', bzz],
            ['ENS content hash', contentHash],
          ]),
        'visit',
      ),
    )
}
