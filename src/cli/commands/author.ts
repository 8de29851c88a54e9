import type { Command } from 'commander'
import type { Blog } from '../../folder/blog.js'
import type { Author } from '../../formats/author-list.js'
import { role, wholeNumber } from '../options.js'
import { plural, table } from '../output.js'
import { run } from '../run.js'
import { invitations } from './invitations.js'
import { requests } from './requests.js'

const load = async () => ({
  ...(await import('../../admin/authors.js')),
  ...(await import('../../admin/moderation.js')),
})

/** Runs one of the admin's decisions, and says what it did. */
const decide = (
  command: Command,
  useCase: (module: Awaited<ReturnType<typeof load>>, blog: Blog) => Promise<Author>,
  done: (author: Author) => string,
) =>
  run(
    command,
    async (blog) => useCase(await load(), blog),
    (author) => `${done(author)} The homepage follows at the next "blog aggregate".`,
  )

const withArticle = (name: string) => `${name === 'contributor' ? 'a' : 'an'} ${name}`

function describe({ handle, name, owner, role, hidden, frozenAt }: Author, removed: boolean): string[] {
  const notes = [
    role,
    removed && 'removed',
    frozenAt !== undefined && `frozen at ${frozenAt}`,
    hidden && `hidden: ${hidden.join(', ')}`,
  ]
  return [handle, name, `0x${owner}`, notes.filter(Boolean).join('; ')]
}

export function author(program: Command): void {
  const group = program.command('author').description('add, list and moderate authors')
  group
    .command('add <handle>')
    .description('admit an author: with a new key made here, or by the card from their "blog join"')
    .option('--name <name>', 'the name in bylines')
    .option('--role <role>', 'contributor, author or editor', role)
    .option('--card <card>', 'the line that the author\'s "blog join" printed')
    .option('--owner <address>', 'list a feed that Waggle did not make, by its owner')
    .option('--topic <topic>', "that feed's topic (default: <handle>-posts)")
    .option('--replace', 'give the handle to a new key, which takes over the posts of the lost one')
    .option('--fresh', "give the handle to somebody else; the old key's posts leave the blog")
    .action((handle, options, command) =>
      decide(
        command,
        (m, blog) => m.addAuthor(blog, { handle, ...options }),
        ({ name, role = 'author' }) => `${name} (${handle}) is ${withArticle(role)}.`,
      ),
    )
  group
    .command('list')
    .description('list the authors')
    .action((_, command) =>
      run(
        command,
        async (blog) => (await load()).listAuthors(blog),
        ({ authors, removed }) =>
          table([...authors, ...removed].map((author) => describe(author, removed.includes(author)))) ||
          'No authors yet. Add one with "blog author add <handle>".',
      ),
    )
  group
    .command('role <handle>')
    .argument('<role>', 'contributor, author or editor', role)
    .description("a contributor's posts need approval, and an editor can give it")
    .action((handle, wanted, _, command) =>
      run(
        command,
        async (blog) => (await load()).setRole(blog, handle, wanted),
        () => `${handle} is ${withArticle(wanted)}.`,
      ),
    )
  group
    .command('remove <handle>')
    .description('take an author and their posts off the homepage; their key, files and own site stay')
    .action((handle, _, command) =>
      decide(
        command,
        (m, blog) => m.removeAuthor(blog, handle),
        () => `Removed ${handle}.`,
      ),
    )
  group
    .command('restore <handle>')
    .description('undo "remove"')
    .action((handle, _, command) =>
      decide(
        command,
        (m, blog) => m.restoreAuthor(blog, handle),
        () => `Restored ${handle}.`,
      ),
    )
  for (const hide of [true, false]) {
    group
      .command(`${hide ? 'hide' : 'unhide'} <handle> <slug>`)
      .description(hide ? 'keep one post off the homepage' : 'undo "hide"')
      .action((handle, slug, _, command) =>
        run(
          command,
          async (blog) => {
            const inbox = (await import('../../upkeep/inbox.js')).asEditor(blog)
            if (!inbox) return (await load()).setHidden(blog, handle, slug, hide)
            await inbox.ask('hide', { handle, slug, hide })
            return { handle, slug, isAtHost: true }
          },
          (result) =>
            `${handle}/${slug} is ${hide ? 'hidden' : 'shown again'}. The homepage follows ${'isAtHost' in result ? 'in a moment' : 'at the next "blog aggregate"'}.`,
        ),
      )
  }
  group
    .command('freeze <handle>')
    .argument('[index]', 'an update from "blog history" (default: the one on the homepage)', wholeNumber())
    .description("show one version of an author's feed and ignore later ones, as for a stolen key")
    .action((handle, index, _, command) =>
      decide(
        command,
        (m, blog) => m.freezeAuthor(blog, handle, index),
        ({ frozenAt }) => `${handle} is frozen at update ${frozenAt}.`,
      ),
    )
  group
    .command('unfreeze <handle>')
    .description('undo "freeze"')
    .action((handle, _, command) =>
      decide(
        command,
        (m, blog) => m.unfreezeAuthor(blog, handle),
        () => `${handle} is no longer frozen.`,
      ),
    )
  for (const kept of [true, false]) {
    group
      .command(`${kept ? 'keep' : 'release'} <handle>`)
      .description(
        kept
          ? "have the blog's batch keep an author's own site alive, as it does for invited authors"
          : 'undo "keep"',
      )
      .action((handle, _, command) =>
        run(
          command,
          async (blog) => (await import('../../admin/kept/choose-kept.js')).setKept(blog, handle, kept),
          ({ uploaded }) =>
            kept
              ? `Stamped ${plural(uploaded, 'chunk')}. The blog's batch keeps the feeds of ${handle} from now on, up to their quota.`
              : `The feeds of ${handle} are no longer checked, or moved to the next batch.`,
        ),
      )
  }
  invitations(group)
  requests(group)
}
