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
    .option('-y, --yes', 'do not ask when the arguments look like a slip')
    .hook('preAction', expectRendering)
    .action(async (handle, title, words: string[], { file, tags, draft, yes }, command) => {
      if (file !== undefined && words.length > 0)
        throw new UsageError(
          'Give the body as words or with --file, not both. A title of several words needs quotes.',
        )
      const [input, { decodeText }, { splitList }, slips, useCase] = await Promise.all([
        import('../input.js'),
        import('../../post/text.js'),
        import('../../post/source/fields.js'),
        import('../../author/slips.js'),
        import('../../author/new-post.js'),
      ])
      const terminal = terminalOf(command)
      const piped = file === '-' || (file === undefined && words.length === 0)
      const body = piped ? decodeText(await input.readPiped(terminal)).text : words.join(' ')
      const confirm = async (question: string) => yes || input.confirm(terminal, question)
      const writer = terminal.isInteractive ? { confirm, edit: input.editor(terminal) } : undefined
      if (!yes && !draft && file === undefined && !(piped && body))
        await slips.checkArguments(handle, title, words, writer)
      const options = {
        handle,
        title,
        body,
        file: piped ? undefined : file,
        tags: tags && splitList(tags),
        draft,
      }
      const result = await useCase.post({ ...blogOptions(command), ...options }, writer)
      show(command, result, ({ page, url, why }) => page ?? url ?? why ?? '')
    })
}
