import type { Command } from 'commander'
import { UsageError } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { run, terminalOf } from '../run.js'

const IF_JOINED =
  'If you have joined already, in a browser too, run "blog key import <handle> <file>" with your key or recovery code, and then "blog pull <the blog\'s URL>".'

export function join(program: Command): void {
  program
    .command('join <link-or-address> [handle]')
    .description('join a blog: by an invitation link, or by its address, with a card for its admin')
    .option('--name <name>', 'the name in bylines')
    .option('--send', "also send the card to the admin's node, by PSS")
    .action((address, handle, options, command) =>
      handle === undefined || address.includes('/.waggle/')
        ? byInvitation(command, address, handle, options)
        : run(
            command,
            async (blog) => {
              const { NoAddressError } = await import('../../folder/address.js')
              return (await import('../../author/join.js'))
                .join(blog, address, handle, options)
                .catch((error) => {
                  throw error instanceof NoAddressError && /^https?:/i.test(address)
                    ? new UsageError(`${error.message} ${IF_JOINED}`)
                    : error
                })
            },
            ({ card, sent }) => {
              if (sent)
                terminalOf(command).say(
                  "Sent. It arrives only if the admin's watcher is running now, and nothing confirms that. If you hear nothing:",
                )
              terminalOf(command).say(
                `Send this card to the admin, who runs: blog author add ${handle} --card <card>`,
              )
              return card
            },
            'create',
          ),
    )
}

function byInvitation(
  command: Command,
  link: string,
  handle: string | undefined,
  options: { name?: string },
) {
  let hadKey = false
  const accept = async (blog: Blog) => {
    const { looksLikeInvitation, parseInvitation } = await import('../../formats/host.js')
    if (!looksLikeInvitation(link))
      throw new UsageError(
        `Give an invitation link, or the blog's address and then your handle. ${IF_JOINED}`,
      )
    const invited = parseInvitation(link).handle
    if (handle !== undefined && handle !== invited)
      throw new UsageError(
        `The invitation is for the handle "${invited}". Give the link alone, and your name with --name.`,
      )
    hadKey = blog.keys.has(invited)
    return (await import('../../author/accept-invitation.js')).acceptInvitation(blog, link, options)
  }
  return run(
    command,
    accept,
    (joined) =>
      `You are ${joined.handle} at ${joined.host}\nNext: ${hadKey ? 'blog pull, for what you have published. Then ' : ''}blog studio, or blog post ${joined.handle} "Title" "Text"`,
    'create',
  )
}
