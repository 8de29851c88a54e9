import type { Command } from 'commander'
import type { ReadAuthor } from '../../reader/read.js'
import { run } from '../run.js'

function describe({ name, handle, url, posts, external, state }: ReadAuthor): string {
  const lines = posts.map(
    ({ day, title, slug, members }) =>
      `  ${day}  ${title}  (${slug}${members ? `, for members: --post ${handle}/${slug}` : ''})`,
  )
  const empty =
    state !== 'ok' ? state : external ? 'has a site of their own, with no list of posts' : 'no posts yet'
  return [`${name} (${handle})  ${url}`, ...(lines.length > 0 ? lines : [`  ${empty}`])].join('\n')
}

export function read(program: Command): void {
  program
    .command('read [address]')
    .description("list a blog's authors and posts, from its homepage or index address")
    .option(
      '--post <handle/slug>',
      "print one post's Markdown; through a member's node, a members-only one too",
    )
    .option('--out <dir>', 'with --post: also save it, and the files of a members-only post')
    .action((address, { post, out }, command) =>
      post
        ? run(
            command,
            async (blog) => (await import('../../reader/read-post.js')).readPost(blog, address, post, out),
            ({ markdown }) => markdown.trimEnd(),
            'visit',
          )
        : run(
            command,
            async (blog) => (await import('../../reader/read.js')).read(blog, address),
            ({ authors }) => authors.map(describe).join('\n\n') || 'No authors yet.',
            'visit',
          ),
    )
}
