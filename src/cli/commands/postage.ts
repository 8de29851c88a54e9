import { type Command, InvalidArgumentError } from 'commander'
import type { Batch } from '../../swarm/bee/postage.js'
import type { Agree } from '../../upkeep/postage.js'
import { plural, table } from '../output.js'
import { run, terminalOf } from '../run.js'
import type { Terminal } from '../terminal.js'

const load = () => import('../../upkeep/postage.js')
const UNITS = ['B', 'KB', 'MB', 'GB', 'TB']

function size(value: string): number {
  const [, number, unit = ''] = /^(\d+(?:\.\d+)?)\s*([kmgt])i?b?$/i.exec(value.trim()) ?? []
  const bytes = Math.round(Number(number) * 1000 ** UNITS.indexOf(`${unit.toUpperCase()}B`))
  if (bytes > 0 && bytes <= 50e12) return bytes
  throw new InvalidArgumentError('Give a size with its unit, such as 100MB or 2GB.')
}

function days(value: string): number {
  if (/^\d+(?:\.\d+)?$/.test(value) && Number(value) > 0 && Number(value) <= 36_500) return Number(value)
  throw new InvalidArgumentError('Give a number of days, such as 365.')
}

function sizeText(bytes: number): string {
  const unit = Math.min(UNITS.length - 1, Math.floor(Math.log10(Math.max(bytes, 1)) / 3))
  return `${Number((bytes / 1000 ** unit).toPrecision(3))} ${UNITS[unit]}`
}

const capacity = ({ bytes, days }: Pick<Batch, 'bytes' | 'days'>) =>
  `${sizeText(bytes)} for ${Number(days.toFixed(days < 30 ? 1 : 0))} days`

export function describeBatch(batch: Batch): string[] {
  const notes = [
    batch.expired ? 'expired' : !batch.usable && 'not usable yet',
    !batch.immutable && 'mutable',
    batch.label,
  ]
  return [
    batch.id,
    capacity(batch),
    `${Math.round((100 * batch.used) / batch.slots)}% full`,
    notes.filter(Boolean).join(', '),
  ]
}

const agreement =
  (terminal: Terminal, yes?: boolean): Agree =>
  async (quote) => {
    terminal.say(`${capacity(quote)} costs ${quote.cost} xBZZ at today's price, plus gas.`)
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
          (await load()).buyPostage(blog, { bytes, days, label, pings }, agreement(terminalOf(command), yes)),
        (batch) =>
          pings
            ? "Bought. Publishing now pings the blog's watcher."
            : `Bought ${capacity(batch)}. To move a live blog to it: blog postage use ${batch.id}`,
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
        (batch) => `The batch now holds ${capacity(batch)}.`,
        'visit',
      ),
    )
  group
    .command('use <id>')
    .description('move to another batch, stamping everything that is live again')
    .action((id, _, command) =>
      run(
        command,
        async (blog) => (await load()).usePostage(blog, id),
        (result) => `Stamped ${plural(result.uploaded, 'chunk')}. The blog now uses batch ${result.id}.`,
      ),
    )
}
