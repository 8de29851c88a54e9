import type { Command } from 'commander'
import type { ReadAuthor } from '../../blog/read.js'
import { run } from '../run.js'

function describe({ name, handle, url, posts, external, state }: ReadAuthor): string {
  const lines = posts.map(({ day, title, slug }) => `  ${day}  ${title}  (${slug})`)
  const empty =
    state !== 'ok' ? state : external ? 'has a site of their own, with no list of posts' : 'no posts yet'
  return [`${name} (${handle})  ${url}`, ...(lines.length > 0 ? lines : [`  ${empty}`])].join('\n')
}

export function read(program: Command): void {
  program
    .command('read [address]')
    .description("list a blog's authors and posts, from its homepage or index address")
    .action((address, _, command) =>
      run(
        command,
        async (blog) => (await import('../../blog/read.js')).read(blog, address),
        ({ authors }) => authors.map(describe).join('\n\n') || 'No authors yet.',
        'visit',
      ),
    )
}
