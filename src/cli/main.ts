#!/usr/bin/env node
import { readFileSync } from 'node:fs'
import { Command, CommanderError } from 'commander'
import { UsageError } from '../base/errors.js'
import { commands } from './commands/index.js'
import { fail } from './output.js'

// A chunk is just too large for Node's default pool, so each would be an allocation of its own.
Buffer.poolSize = 64 * 1024

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))

const program = new Command('blog')
  .description('A multi-author blog on Swarm')
  .version(version)
  .option('-C, --dir <dir>', "the blog's folder (default: the current one)")
  .option('--json', 'print the result as one JSON object')
  .option('--bee <url>', 'a Bee node (default: BEE_URL, then the config, then the local store)')
  .option('--batch <id>', 'a postage batch (default: BATCH_ID, then the config, then a usable one)')
  .configureHelp({ showGlobalOptions: true })
  .configureOutput({ outputError() {} })
  .exitOverride()
for (const register of commands) register(program)

// `blog read | head` closes the pipe early, which is no fault.
process.stdout.on('error', () => {})

program.parseAsync().catch((error) => {
  const json = process.argv.includes('--json')
  if (!(error instanceof CommanderError)) fail(error, json)
  else if (error.exitCode === 0) process.exitCode = 0
  else if (error.code === 'commander.help') fail(new UsageError('Name a command.'), json)
  else
    fail(
      new UsageError(
        `${error.message.replace(/^error: /, '')}\nAdd --help to see how to use the command.${error.code === 'commander.unknownOption' ? ' Text that starts with "-" goes after "--".' : ''}`,
      ),
      json,
    )
})
