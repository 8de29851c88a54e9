import type { Command } from 'commander'
import type { GivenUp } from '../../upkeep/gc.js'
import { wholeNumber } from '../options.js'
import { sizeText, table } from '../output.js'
import { run, terminalOf } from '../run.js'

function describeHistory(history: GivenUp[]): string {
  const rows = history.map(({ feed, indexes, onlyHere }) => [
    `  ${feed}`,
    indexes.length > 1
      ? `${indexes.length} versions, from ${indexes[0]} to ${indexes.at(-1)}`
      : `version ${indexes[0]}`,
    onlyHere === 0 ? 'still on Swarm while the batch lasts' : `${onlyHere} of them nowhere else`,
  ])
  return table(rows)
}

export function gc(program: Command): void {
  program
    .command('gc')
    .description('free the space that earlier versions take in the local store')
    .option('--keep <count>', "how many of each feed's latest versions stay", wholeNumber(), 1)
    .option('--dry-run', 'show what would be given up')
    .option('-y, --yes', 'do not ask before giving up versions that are nowhere else')
    .action(({ keep, dryRun, yes }, command) => {
      const terminal = terminalOf(command)
      const agree = async (history: GivenUp[]) => {
        if (yes || !terminal.isInteractive) return true
        terminal.say(describeHistory(history))
        return (await import('../input.js')).confirm(terminal, 'Give these up? The current versions stay.')
      }
      return run(
        command,
        async (blog) => (await import('../../upkeep/gc.js')).gc(blog, { keep, dryRun, agree }),
        ({ before, after, history }) =>
          `The store ${dryRun ? 'would go' : 'went'} from ${sizeText(before)} to ${sizeText(after)}. ` +
          (history.length > 0
            ? `History that ${dryRun ? 'would be' : 'is'} given up here:\n${describeHistory(history)}`
            : 'No history is given up.'),
      )
    })
}
