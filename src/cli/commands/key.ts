import type { Command } from 'commander'
import { run, terminalOf } from '../run.js'

const load = () => import('../../upkeep/key-backup.js')
const input = () => import('../input.js')
const ask = (command: Command) => async (isNew: boolean) =>
  (await input()).askPassword(terminalOf(command), isNew)

/** It is the first of the two that may be left out, which commander has no way to say. */
const operands = (first: string, second?: string) =>
  second === undefined ? { file: first } : { name: first, file: second }

export function key(program: Command): void {
  const group = program
    .command('key')
    .description('back up, restore and replace keys; <name> is "admin" or a handle')
    .configureHelp({
      ...program.configureHelp(),
      subcommandTerm: (each) => `${each.name()} ${each.usage().replace('[options] ', '')}`,
    })
  group
    .command('export')
    .usage('[name] <file>')
    .arguments('<name> [file]')
    .description('write a key, or with no name all of them, to a password-protected file')
    .option(
      '--recovery-code',
      "write an author's recovery code, with no password: it signs in to a host's studio",
    )
    .action((first, second, { recoveryCode }, command) => {
      const { name, file } = operands(first, second)
      if (recoveryCode)
        return run(
          command,
          async (blog) => (await load()).exportRecoveryCode(blog, name, file),
          () =>
            `Wrote ${file}. The code in it is the whole key: move it to a password manager, and delete the file.`,
        )
      return run(
        command,
        async (blog) => (await load()).exportKey(blog, name, file, ask(command)),
        () => `Wrote ${file}. Keep it, and its password, away from this machine.`,
      )
    })
  group
    .command('import')
    .usage('[name] <file>')
    .arguments('<name> [file]')
    .description(
      'take in a keystore, a recovery code or a hex key, or with no name all keys of a backup; "-" reads standard input',
    )
    .action((first, second, _, command) => {
      const { name, file } = operands(first, second)
      let needsUrl = false
      return run(
        command,
        async (blog) => {
          needsUrl = name !== 'admin' && !blog.node && !blog.config.address && !blog.keys.has('admin')
          const source = file === '-' ? await (await input()).readPiped(terminalOf(command)) : file
          return (await load()).importKey(blog, name, source, ask(command))
        },
        ({ name: known, owner, keys }) =>
          keys
            ? `Imported the keys of ${keys.map((each) => each.name).join(', ')}. "blog pull" restores what they have published.`
            : `Imported the key of ${known} (0x${owner}). "blog pull ${known}${needsUrl ? ' --bee <url>' : ''}" restores what it has published.` +
              (needsUrl
                ? '\nIf you write through a host, give its address instead: blog pull https://blog.example/'
                : ''),
        'restore',
      )
    })
  group
    .command('rotate <handle>')
    .description('move an author to a new key; their URLs on the homepage stay')
    .action((handle, _, command) =>
      run(
        command,
        async (blog) => (await import('../../upkeep/key-rotation.js')).rotateKey(blog, handle),
        ({ admitted, card }) => {
          if (admitted) return `${handle} has a new key. The homepage follows at the next "blog aggregate".`
          const next = `the admin, who runs: blog author add ${handle} --card <card>`
          return card
            ? `${handle} has a new key. Send this card to ${next}\n${card}`
            : `${handle} has a new key. Run "blog join" again, and send its card to ${next}`
        },
      ),
    )
}
