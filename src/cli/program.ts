import { readFileSync } from 'node:fs'
import { Command, CommanderError } from 'commander'
import { UsageError } from '../base/errors.js'
import { commands } from './commands/index.js'
import { type Streams, Terminal } from './terminal.js'

/** Runs `blog` with these arguments, and returns its exit code. */
export async function runBlog(args: string[], streams: Streams): Promise<number> {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))
  const terminal = new Terminal(streams)
  const program = new Command('blog')
    .description('A multi-author blog on Swarm')
    .version(version)
    .option('-C, --dir <dir>', "the blog's folder (default: the current one)")
    .option('--json', 'print the result as one JSON object')
    .option('--bee <url>', 'a Bee node (default: BEE_URL, then the config, then the local store)')
    .option('--batch <id>', 'a postage batch (default: BATCH_ID, then the config, then a usable one)')
    .setOptionValue('terminal', terminal)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => streams.stderr.write(text),
      outputError() {},
    })
    .exitOverride()
  for (const register of commands) register(program)

  await program.parseAsync(args, { from: 'user' }).catch((error) => {
    if (error instanceof CommanderError && error.exitCode === 0) return
    terminal.fail(error instanceof CommanderError ? asUsageError(error) : error, args.includes('--json'))
  })
  return terminal.exitCode
}

function asUsageError({ code, message }: CommanderError): UsageError {
  if (code === 'commander.help') return new UsageError('Name a command.')
  const hint = code === 'commander.unknownOption' ? ' Text that starts with "-" goes after "--".' : ''
  return new UsageError(
    `${message.replace(/^error: /, '')}\nAdd --help to see how to use the command.${hint}`,
  )
}
