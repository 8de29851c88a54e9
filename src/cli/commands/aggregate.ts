import type { Command } from 'commander'
import type { AggregateResult } from '../../blog/home/aggregate.js'
import { plural, table } from '../output.js'
import { expectRendering, run } from '../run.js'

function describe({ authors, changed, feedIndex, url }: AggregateResult): string {
  const rows = table(authors.map(({ handle, state, posts }) => [handle, state, plural(posts, 'post')]))
  return [rows, changed ? `Published the homepage (update ${feedIndex}).` : 'Nothing new.', url]
    .filter(Boolean)
    .join('\n')
}

export function aggregate(program: Command): void {
  program
    .command('aggregate')
    .description("build the homepage from the authors' feeds")
    .option('--rebuild', "start from the authors' feeds alone, ignoring the published homepage")
    .hook('preAction', expectRendering)
    .action((options, command) =>
      run(
        command,
        async (blog) => (await import('../../blog/home/aggregate.js')).aggregate(blog, options),
        describe,
      ),
    )
}
