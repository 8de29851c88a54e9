import type { Command } from 'commander'
import { plural } from '../output.js'
import { runWithReport } from '../run.js'

export function importCommand(program: Command): void {
  program
    .command('import <path>')
    .description(
      "bring in a site, a vault, an export of WordPress, Ghost, Medium, Substack or Blogger, or a blog from Swarm's guide",
    )
    .option('--author <handle>', 'the author of posts that name nobody')
    .option('--name <name>', "that author's byline, or that of the old blog's only author")
    .option(
      '--rename <name=handle>',
      'give an old author this handle; repeat it to merge several',
      (value, all: string[] = []) => [...all, value],
    )
    .option('--media <dir>', "a folder with the old site's images and files")
    .option('--url <url>', "the old site's address, if the source does not say")
    .option('--download', 'fetch files that are not on disk from the old site')
    .option('--sitemap <file>', "the old site's sitemap or built folder, to check the old URLs against")
    .action((path, options, command) =>
      runWithReport(
        command,
        async (blog) => (await import('../../import/import.js')).importBlog(blog, path, options),
        ({ source, posts, pages, drafts, existing, mended, authors, oldUrls, feeds }) =>
          [
            `Imported ${plural(posts, 'post')} and ${plural(pages, 'page')} by ${plural(authors.length, 'author')} from ${source}.`,
            drafts > 0 && `Drafts among them: ${drafts}.`,
            existing > 0 &&
              `Imported before: ${existing}. ${mended > 0 ? `${mended} of them got the files, old URLs or comments that they lacked.` : 'They are left as they are.'}`,
            oldUrls && `Old URLs that arrive: ${oldUrls.arriving} of ${oldUrls.total}, lists aside.`,
            oldUrls?.others && `Old URLs of drafts and of what is not imported: ${oldUrls.others} more.`,
            feeds.length > 0 &&
              `The feed is also at ${feeds.join(', ')}, for when the old domain leads here.`,
            'Nothing is published. Look with "blog preview", then run "blog publish" and "blog aggregate".',
          ]
            .filter(Boolean)
            .join('\n'),
        'create',
      ),
    )
}
