import type { Command } from 'commander'
import { plural } from '../output.js'
import { run } from '../run.js'

export function pull(program: Command): void {
  program
    .command('pull [handle-or-url]')
    .description(
      'restore published posts and files, with a URL through that host; for "admin", the settings, theme and pages',
    )
    .action((handle, _, command) =>
      run(
        command,
        async (blog) =>
          /[.:]/.test(handle ?? '')
            ? (await import('../../upkeep/pull-from-host.js')).pullFromHost(blog, handle)
            : (await import('../../upkeep/pull.js')).pull(blog, handle),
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
