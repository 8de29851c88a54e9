import { readFileSync, writeFileSync } from 'node:fs'
import type { Command } from 'commander'
import { UsageError } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import type { Decider } from '../../folder/inbox/line.js'
import { days } from '../options.js'
import { plural } from '../output.js'
import { run, terminalOf } from '../run.js'

const load = async () => ({
  ...(await import('../../upkeep/inbox.js')),
  ...(await import('../inbox-text.js')),
})
type Loaded = Awaited<ReturnType<typeof load>>

async function inInbox<T extends object>(
  command: Command,
  useCase: (inbox: Decider, loaded: Loaded, blog: Blog) => Promise<T>,
  text: (result: T, loaded: Loaded) => string,
): Promise<void> {
  const loaded = await load()
  await run(
    command,
    async (blog) => useCase(await loaded.inboxFor(blog, command.optsWithGlobals().as), loaded, blog),
    (result) => text(result, loaded),
  )
}

const whenShown = ({ needsAggregate }: { needsAggregate: boolean }) =>
  needsAggregate ? 'The homepage follows at the next "blog aggregate".' : 'The homepage follows in a moment.'

function decisions(group: Command): void {
  group
    .command('approve <id>')
    .description('let a post or a comment onto the blog, for good')
    .option('--note <text>', "a note for the post's author")
    .action((id, { note }, command) =>
      inInbox(
        command,
        (inbox, m) => m.decide(inbox, 'approve', { id, note }),
        (result) =>
          `Approved. ${result.due && Date.parse(result.due) > Date.now() ? `It goes out at ${result.due}.` : whenShown(result)}`,
      ),
    )
  group
    .command('reject <id>')
    .description('send a post back to its author, or delete a comment')
    .option('--note <text>', "a note for the post's author")
    .option('--suggest <file>', 'a changed text of the whole post, which its author may take')
    .action((id, { note, suggest }, command) =>
      inInbox(
        command,
        async (inbox) => {
          const { decodeText } = await import('../../post/text.js')
          const suggestion = suggest && decodeText(readFileSync(suggest)).text
          if (suggest && !suggestion.trim())
            throw new UsageError(`${suggest} is empty. Put the whole suggested post in it.`)
          return inbox.ask('reject', { id, note, suggestion })
        },
        ({ kind, isOnSwarm }) =>
          kind === 'comment'
            ? 'Deleted.'
            : `Sent back. ${isOnSwarm ? "It stays on its author's own site." : 'It never reached Swarm.'}`,
      ),
    )
  group
    .command('clear')
    .description('delete every comment that waits')
    .action((_, command) =>
      inInbox(
        command,
        (inbox) => inbox.ask('clear', {}),
        ({ deleted }) => `Deleted ${plural(deleted, 'comment')}.`,
      ),
    )
  group
    .command('accept <id>')
    .description("put an editor's suggested text in the file of your post")
    .action((id, _, command) =>
      inInbox(
        command,
        (inbox, m, blog) => m.acceptSuggestion(blog, inbox, id),
        ({ file, kept }) =>
          `${file} has the suggested text${kept ? `, and yours is in ${kept}` : ''}. Read it, then run "blog publish".`,
      ),
    )
}

function comments(group: Command): void {
  const imported = ['--post <handle/slug>', 'its post, for a comment that was imported'] as const
  group
    .command('comments [handle/slug]')
    .description('list the comments that are on the blog: the newest, or all of one post')
    .action((post, _, command) =>
      inInbox(
        command,
        (inbox, m) => inbox.ask('comments', { post: m.postNamed(post) }),
        (result, m) => m.commentsText(result),
      ),
    )
  group
    .command('reply <id> <text...>')
    .description('answer a comment, and approve it if it waits')
    .option(...imported)
    .action((id, words, { post }, command) =>
      inInbox(
        command,
        (inbox, m) => m.decide(inbox, 'reply', { id, text: words.join(' '), post: m.postNamed(post) }),
        (result) => `Replied. ${whenShown(result)}`,
      ),
    )
  group
    .command('remove <id>')
    .description('take a comment and its replies off the page')
    .option(...imported)
    .action((id, { post }, command) =>
      inInbox(
        command,
        (inbox, m) => m.decide(inbox, 'remove', { id, post: m.postNamed(post) }),
        (result) => `${whenShown(result)} Swarm still has the earlier versions.`,
      ),
    )
}

function share(program: Command): void {
  program
    .command('share <handle> [post]')
    .description('make a link that shows a draft, by its slug, title or file, to whoever has the link')
    .option('--days <days>', 'how long the link works', days, 7)
    .option('--stop', "end the post's links or, with no post, all of the author's")
    .action(async (handle, post, options, command) => {
      if (!post && !options.stop)
        throw new UsageError('Name the post to share, by its slug, its title or its file.')
      const [{ pathOfPost }, m] = await Promise.all([load(), import('../../author/share.js')])
      const pathIn = (blog: Blog) => post && pathOfPost(blog, handle, post)
      if (options.stop)
        return run(
          command,
          (blog) => m.stopSharing(blog, handle, pathIn(blog)),
          ({ stopped, left }) =>
            `Ended ${plural(stopped, 'link')}.` +
            (left > 0
              ? ` Others still work (${left}), as do those from before a file was renamed. "blog share ${handle} --stop" ends all.`
              : ''),
        )
      await run(
        command,
        (blog) => m.shareDraft(blog, handle, pathIn(blog), options.days),
        ({ link, expires }) => {
          terminalOf(command).say(
            `Whoever has this link can read the post as it is now, until ${expires.slice(0, 10)}. The host cannot.`,
          )
          return link
        },
      )
    })
}

export function inbox(program: Command): void {
  const group = program
    .command('inbox')
    .description('list the posts and comments that wait for a decision or for their time')
    .option('--as <handle>', "as this author, in a folder that has several authors' keys")
    .allowExcessArguments()
    .action((_, command) =>
      inInbox(
        command,
        async (inbox) => {
          if (command.args.length > 0)
            throw new UsageError(`"inbox ${command.args[0]}" is no command. "blog inbox --help" lists them.`)
          await inbox.look?.()
          return inbox.ask('list', {})
        },
        (result, m) => m.listText(result),
      ),
    )
  group
    .command('show <id>')
    .description('print one item whole, with its difference from the published version')
    .option('--page <file>', 'also write the post as it will look, to open in a browser')
    .action((id, { page: file }, command) =>
      inInbox(
        command,
        async (inbox) => {
          const own = (await inbox.ask('list', {})).yours.find(
            (post) => post.id === id && !['review', 'cleared'].includes(post.state),
          )
          if (own) return own
          const { page, ...item } = await inbox.ask('show', { id, withPage: file !== undefined })
          if (page) writeFileSync(file, page)
          return item
        },
        (result, m) => ('kind' in result ? m.itemText(result) : m.ownPostText(result)),
      ),
    )
  decisions(group)
  comments(group)
  group
    .command('feed')
    .description('print the address of your private Atom feed of the inbox')
    .option('--new', 'make a new address, and end the old one')
    .action((options, command) =>
      inInbox(
        command,
        async ({ ask, url = '/' }) => ({ url: url + (await ask('feed', { renew: options.new })).path }),
        ({ url }) => {
          const where = url.startsWith('/') ? ' Put the address of your host before it.' : ''
          terminalOf(command).say(
            `Whoever has this address can read the start of what waits for you.${where}`,
          )
          return url
        },
      ),
    )
  for (const each of group.commands) each.allowExcessArguments(false)
  share(program)
}
