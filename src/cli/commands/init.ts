import type { Command } from 'commander'
import { run } from '../run.js'

export function init(program: Command): void {
  program
    .command('init')
    .description('make this folder a blog, with an admin key and a permanent address')
    .option('--title <title>', "the blog's title")
    .action((options, command) =>
      run(
        command,
        async (blog) => (await import('../../admin/init.js')).init(blog, options),
        ({ created, home, url }) =>
          `${created ? 'Made the blog' : 'This folder is already the blog'} ${home}\n${url}${created ? '\nNext: blog author add <handle>' : ''}`,
        'create',
      ),
    )
}
