import type { Command } from 'commander'
import { plural, table } from '../output.js'
import { run } from '../run.js'

const load = () => import('../../admin/requests.js')
const OWNER = ['--owner <address>', 'whose request, if several ask for the handle'] as const

/** The part of `blog author` that deals with cards sent by message. */
export function requests(group: Command): void {
  group
    .command('requests')
    .description('list the requests to join that "aggregate --watch" has received')
    .action((_, command) =>
      run(
        command,
        async (blog) => (await load()).listRequests(blog),
        (result) =>
          table(
            result.requests.map(({ handle, name, owner, received }) => [
              handle,
              name,
              `0x${owner}`,
              received,
            ]),
          ) || 'No requests.',
      ),
    )
  group
    .command('approve <handle>')
    .description('admit the author of a request; anybody can send one, so check the address with them first')
    .option(...OWNER)
    .action((handle, { owner }, command) =>
      run(
        command,
        async (blog) => (await load()).approveRequest(blog, handle, owner),
        ({ name }) => `${name} (${handle}) is an author.`,
      ),
    )
  group
    .command('reject [handle]')
    .description('drop a request, or with no handle all of them')
    .option(...OWNER)
    .action((handle, { owner }, command) =>
      run(
        command,
        async (blog) => (await load()).rejectRequests(blog, handle, owner),
        ({ rejected }) => `Dropped ${plural(rejected, 'request')}.`,
      ),
    )
}
