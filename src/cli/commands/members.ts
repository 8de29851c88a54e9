import type { Command } from 'commander'
import { table } from '../output.js'
import { run } from '../run.js'

const load = () => import('../../author/manage-members.js')

export function members(program: Command): void {
  const group = program
    .command('members')
    .description("choose whose nodes can read an author's members-only posts")
  group
    .command('add <handle> <key>')
    .description('let a node read the posts published since the last removal, and all later ones')
    .option('--name <name>', 'whose node it is; only you can see this')
    .action((handle, key, { name }, command) =>
      run(
        command,
        async (blog) => (await load()).addMember(blog, handle, key, name),
        () => 'Added.',
      ),
    )
  group
    .command('remove <handle> <key-or-name>')
    .description('keep a node from reading later posts')
    .action((handle, who, _, command) =>
      run(
        command,
        async (blog) => (await load()).removeMember(blog, handle, who),
        () => 'Removed. This does not take back earlier posts: they can still read those, for good.',
      ),
    )
  group
    .command('list <handle>')
    .description('list the members')
    .action((handle, _, command) =>
      run(
        command,
        async (blog) => (await load()).listMembers(blog, handle),
        ({ members }) => table(members.map(({ key, name }) => [key, name ?? ''])) || 'No members yet.',
      ),
    )
  group
    .command('key')
    .description("print your node's public key, for an author to add")
    .action((_, command) =>
      run(
        command,
        async (blog) => (await load()).ownNodeKey(blog),
        ({ key }) => key,
        'visit',
      ),
    )
}
