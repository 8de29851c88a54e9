import type { Command } from 'commander'
import { run, terminalOf } from '../run.js'

const load = () => import('../../upkeep/key-backup.js')
const input = () => import('../input.js')
const ask = (command: Command) => async (isNew: boolean) =>
  (await input()).askPassword(terminalOf(command), isNew)

export function key(program: Command): void {
  const group = program
    .command('key')
    .description('back up, restore and replace keys; <name> is "admin" or a handle')
  group
    .command('export <name> <file>')
    .description('write a key to a password-protected keystore')
    .action((name, file, _, command) =>
      run(
        command,
        async (blog) => (await load()).exportKey(blog, name, file, ask(command)),
        () => `Wrote ${file}. Keep it, and its password, away from this machine.`,
      ),
    )
  group
    .command('import <name> <file>')
    .description('take in a keystore or a hex key; "-" reads standard input')
    .action((name, file, _, command) =>
      run(
        command,
        async (blog) =>
          (await load()).importKey(
            blog,
            name,
            file === '-' ? await (await input()).readPiped(terminalOf(command)) : file,
            ask(command),
          ),
        ({ owner }) =>
          `Imported the key of ${name} (0x${owner}). "blog pull ${name}" restores what it has published.`,
        'restore',
      ),
    )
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
