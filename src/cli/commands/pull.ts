import type { Command } from 'commander'
import { plural } from '../output.js'
import { run } from '../run.js'

export function pull(program: Command): void {
  program
    .command('pull [handle]')
    .description('restore published posts and files; for "admin", the settings, theme and pages')
    .action((handle, _, command) =>
      run(
        command,
        async (blog) => (await import('../../upkeep/pull.js')).pull(blog, handle),
        ({ restored }) =>
          restored
            .map(
              ({ name, posts, files }) =>
                `${name}: ${name === 'admin' ? `settings, ${plural(posts, 'page')}` : plural(posts, 'post')}, ${plural(files, 'file')} written`,
            )
            .join('\n'),
        'restore',
      ),
    )
}
