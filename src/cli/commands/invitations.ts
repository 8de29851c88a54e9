import type { Command } from 'commander'
import { BlogError } from '../../base/errors.js'
import { days, role, size } from '../options.js'
import { sizeText, table } from '../output.js'
import { run, terminalOf } from '../run.js'

const load = () => import('../../admin/invitations.js')

/** The part of `blog author` that is for authors who write through `blog host`. */
export function invitations(group: Command): void {
  group
    .command('invite <handle>')
    .description('make a link that admits one author, who then needs no node and no batch')
    .option('--url <url>', 'where "blog host" is reached (default: "url" in the config)')
    .option('--days <days>', 'how long the link works', days, 7)
    .option(
      '--role <role>',
      'contributor, author or editor (default: author; from an editor, contributor)',
      role,
    )
    .option('--replace', 'for an author who has lost a key: the new one takes over the posts')
    .option('--fresh', "give a handle that is taken to somebody else; the old key's posts leave the blog")
    .action((handle, options, command) =>
      run(
        command,
        async (blog) => {
          const inbox = (await import('../../upkeep/inbox.js')).asEditor(blog)
          if (!inbox) return (await load()).invite(blog, handle, options)
          if (options.replace || options.fresh || (options.role ?? 'contributor') !== 'contributor')
            throw new BlogError(
              'An editor can invite only new contributors. Ask the admin for anything else.',
            )
          return inbox.ask('invite', { handle, url: inbox.url, days: options.days })
        },
        ({ link, expires }) => {
          terminalOf(command).say(
            `Tell ${handle} to open this link in a browser, with nothing to install. Send it to nobody else: it works once, until ${expires.slice(0, 10)}.\n` +
              `In a terminal it is used as: blog join '<link>'`,
          )
          return link
        },
      ),
    )
  group
    .command('invites')
    .description('list the invitations')
    .action((_, command) =>
      run(
        command,
        async (blog) => (await import('../../admin/arrangements/arranging.js')).listInvitations(blog),
        (result) =>
          table(
            result.invitations.map(({ handle, state, expires }) => [handle, state, expires.slice(0, 10)]),
          ) || 'No invitations.',
      ),
    )
  group
    .command('revoke <handle>')
    .alias('uninvite')
    .description('stop an invitation that has not been used')
    .action((handle, _, command) =>
      run(
        command,
        async (blog) => (await load()).revokeInvitation(blog, handle),
        () => `The link for ${handle} no longer works.`,
      ),
    )
  group
    .command('quota')
    .argument('[handle]')
    .argument('[size]', 'their new quota, such as 500MB, or 0', (value) => (value === '0' ? 0 : size(value)))
    .description('show or set how much of the batch an author may use through the host')
    .action((handle, bytes, _, command) =>
      run(
        command,
        async (blog) => (await import('../../admin/arrangements/quotas.js')).quota(blog, handle, bytes),
        ({ quotas }) =>
          table(
            quotas.map((each) => [
              each.handle,
              `${sizeText(each.used)} of ${sizeText(each.quota)}`,
              each.drafts ? `${sizeText(each.drafts)} of that in drafts` : '',
            ]),
          ) || 'No authors yet.',
      ),
    )
}
