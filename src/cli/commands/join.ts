import type { Command } from 'commander'
import { run, terminalOf } from '../run.js'

export function join(program: Command): void {
  program
    .command('join <address> <handle>')
    .description("make a key and a site of your own, and print a card for the blog's admin")
    .option('--name <name>', 'the name in bylines')
    .option('--send', "also send the card to the admin's node, by PSS")
    .action((address, handle, options, command) =>
      run(
        command,
        async (blog) => (await import('../../author/join.js')).join(blog, address, handle, options),
        ({ card, sent }) => {
          if (sent)
            terminalOf(command).say(
              "Sent. It arrives only if the admin's watcher is running now, and nothing confirms that. If you hear nothing:",
            )
          terminalOf(command).say(
            `Send this card to the admin, who runs: blog author add ${handle} --card <card>`,
          )
          return card
        },
        'create',
      ),
    )
}
