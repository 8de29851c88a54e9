import type { Command } from 'commander'
import { UsageError } from '../../base/errors.js'
import { blogOptions, expectRendering, show, terminalOf } from '../run.js'

export function post(program: Command): void {
  program
    .command('post <handle> <title> [body...]')
    .description('write a post and publish it; the body can also be piped in or written in $EDITOR')
    .option('--file <file>', 'take the body from a Markdown file')
    .option('--tags <tags>', 'tags, separated by commas')
    .option('--draft', 'only write the file')
    .hook('preAction', expectRendering)
    .action(async (handle, title, words: string[], { file, tags, draft }, command) => {
      if (file !== undefined && words.length > 0)
        throw new UsageError('Give the body as words or with --file, not both.')
      const [input, { decodeText }, { splitList }, useCase] = await Promise.all([
        import('../input.js'),
        import('../../post/text.js'),
        import('../../post/source/fields.js'),
        import('../../author/new-post.js'),
      ])
      const terminal = terminalOf(command)
      const piped = file === '-' || (file === undefined && words.length === 0)
      const body = piped ? decodeText(await input.readPiped(terminal)).text : words.join(' ')
      const options = {
        handle,
        title,
        body,
        file: piped ? undefined : file,
        tags: tags && splitList(tags),
        draft,
      }
      const result = await useCase.post({ ...blogOptions(command), ...options }, input.editor(terminal))
      show(command, result, ({ url, held, file }) => {
        const next =
          held === 'a draft'
            ? 'Remove its "draft" line and run "blog publish"'
            : 'Run "blog publish" once it is due'
        return url ?? `${file} is ${held}, and stays on this machine. ${next}.`
      })
    })
}
