import type { Command } from 'commander'
import { plural, sizeText } from '../output.js'
import { run, terminalOf } from '../run.js'

const ask = (command: Command) => async (isNew: boolean) =>
  (await import('../input.js')).askPassword(terminalOf(command), isNew)

const NEXT =
  'If its batch is still alive, run "blog push". If not, "blog postage buy" and then "blog postage use <id>".'

export function backup(program: Command): void {
  program
    .command('backup <file>')
    .description('write the whole blog to one file with a password: keys, drafts, settings and every feed')
    .option('--force', 'replace the file if it exists')
    .action((file, options, command) =>
      run(
        command,
        async (blog) =>
          (await import('../../upkeep/backup/backup.js')).backup(blog, file, ask(command), options),
        ({ bytes, files, chunks }) =>
          `Wrote ${file} (${sizeText(bytes)}: ${plural(files, 'file')} and ${plural(chunks, 'chunk')}). Keep it, and its password, away from this machine.`,
      ),
    )
  program
    .command('restore <file>')
    .description('bring a backup back into an empty folder; with --bee or --batch, also onto Swarm')
    .action((file, _, command) =>
      run(
        command,
        async (blog) => (await import('../../upkeep/backup/restore.js')).restore(blog, file, ask(command)),
        ({ home, made, isLive, isSent }) =>
          `Restored ${home ? `the blog ${home}` : 'the folder'} as it was on ${made.slice(0, 10)}.${isSent ? ' It is on Swarm.' : isLive ? `\n${NEXT}` : ''}`,
        'restore',
      ),
    )
}
