import type { Command } from 'commander'
import type { Batch } from '../../swarm/bee/postage.js'
import { isForPings } from '../../swarm/bee/postage.js'
import { percentFull } from '../../swarm/bee/room.js'
import type { Forecast, RoomyBatch } from '../../upkeep/post-cost.js'
import type { Agree } from '../../upkeep/postage.js'
import { bzz, days, size } from '../options.js'
import { plural, sizeText, table } from '../output.js'
import { run, terminalOf } from '../run.js'
import type { Terminal } from '../terminal.js'

const load = () => import('../../upkeep/postage.js')
const capacity = ({ bytes, days }: Pick<Batch, 'bytes' | 'days'>) =>
  `${sizeText(bytes)} for ${Number(days.toFixed(days < 30 ? 1 : 0))} days`

/** To two digits, since it is an estimate. */
function postsLeft({ postsLeft: posts, measured }: Forecast): string {
  const about = Number(posts.toPrecision(2)).toLocaleString('en')
  return `room for about ${about} more ${measured ? "posts like this blog's" : 'short posts with no pictures'}`
}

export function describeBatch(batch: RoomyBatch): string[] {
  const notes = [
    batch.expired ? 'expired' : !batch.usable && 'not usable yet',
    !batch.immutable && 'mutable',
    batch.label,
  ]
  return [
    batch.id,
    capacity(batch),
    percentFull(batch),
    batch.expired || isForPings(batch) ? '' : postsLeft(batch),
    notes.filter(Boolean).join(', '),
  ]
}

const agreement =
  (terminal: Terminal, yes?: boolean, isForPosts = true): Agree =>
  async (quote) => {
    terminal.say(`${capacity(quote)} costs ${quote.cost} xBZZ at today's price, plus gas.`)
    if (isForPosts) terminal.say(`That is ${postsLeft(quote)}, at ${quote.chunksPerPost} chunks each.`)
    return yes || (await import('../input.js')).confirm(terminal, 'Pay that?')
  }

export function postage(program: Command): void {
  const group = program
    .command('postage')
    .description('list, buy, extend and change the batches that pay for storage')
  group
    .command('list')
    .description("list the node's batches; * marks the one in use")
    .action((_, command) =>
      run(
        command,
        async (blog) => (await load()).listPostage(blog),
        ({ batches }) =>
          table(batches.map((batch) => [batch.inUse ? '*' : '', ...describeBatch(batch)])) ||
          'The node has no batch. Run "blog postage buy".',
        'visit',
      ),
    )
  group
    .command('buy')
    .description('buy a batch')
    .option('--size <size>', 'what it should hold (default: 500MB)', size)
    .option('--days <days>', 'how long it should last', days, 365)
    .option('--pings', "buy the small batch that pings to the blog's watcher use")
    .option('--label <label>', "its name in the node's list", 'waggle')
    .option('-y, --yes', 'pay without asking')
    .action(({ size: bytes = 500e6, days, label, pings, yes }, command) =>
      run(
        command,
        async (blog) =>
          (await load()).buyPostage(
            blog,
            { bytes, days, label, pings },
            agreement(terminalOf(command), yes, !pings),
          ),
        (batch) =>
          pings
            ? "Bought. Publishing now pings the blog's watcher."
            : `Bought ${capacity(batch)}, with ${postsLeft(batch)}. To move a live blog to it: blog postage use ${batch.id}`,
        'visit',
      ),
    )
  group
    .command('extend [id]')
    .description('make a batch last longer or hold more (default: the one in use)')
    .option('--size <size>', 'what it should hold in all', size)
    .option('--days <days>', 'days to add', days)
    .option('-y, --yes', 'pay without asking')
    .action((id, { size: bytes, days, yes }, command) =>
      run(
        command,
        async (blog) =>
          (await load()).extendPostage(blog, { id, bytes, days }, agreement(terminalOf(command), yes)),
        (batch) => `The batch now holds ${capacity(batch)}, with ${postsLeft(batch)}.`,
        'visit',
      ),
    )
  group
    .command('budget')
    .argument('[xBZZ]', 'the most to spend in any 365 days, or 0 for nothing', bzz)
    .description('show or set what "blog host" may spend to extend the batch by itself')
    .action((amount, _, command) =>
      run(
        command,
        async (blog) => (await import('../../upkeep/budget.js')).budget(blog, amount),
        ({ budget, spent, yearly }) =>
          `${budget ? `"blog host" may spend ${budget} xBZZ in any 365 days, and has spent ${spent}` : 'There is no budget, so the batch is not extended by itself'}. It costs ${yearly} xBZZ a year at today's price.`,
      ),
    )
  group
    .command('use <id>')
    .description(
      'move to another batch, stamping everything that is live again, the feeds of kept authors included',
    )
    .action((id, _, command) =>
      run(
        command,
        async (blog) => (await load()).usePostage(blog, id),
        (result) => `Stamped ${plural(result.uploaded, 'chunk')}. The blog now uses batch ${result.id}.`,
      ),
    )
}
