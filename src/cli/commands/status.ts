import type { Command } from 'commander'
import type { NodeStatus } from '../../upkeep/node-status.js'
import type { FeedStatus, Status } from '../../upkeep/status.js'
import { plural, table } from '../output.js'
import { blogOptions, show, terminalOf } from '../run.js'
import { describeBatch } from './postage.js'

function age(date: string | null): string {
  if (!date) return ''
  const minutes = Math.max(0, Math.round((Date.now() - Date.parse(date)) / 60_000))
  const [count, unit] =
    minutes < 120 ? [minutes, 'minute'] : minutes < 2880 ? [minutes / 60, 'hour'] : [minutes / 1440, 'day']
  return `${plural(Math.round(count), unit)} ago`
}

function describeNode({ url, reachable, version, mode, peers, fullPeers, ready }: NodeStatus): string {
  const facts = [
    version && `Bee ${version}`,
    mode,
    peers !== undefined && plural(peers, 'peer') + (fullPeers === peers ? '' : ` (${fullPeers} full)`),
    ready ? 'ready' : 'not ready',
  ]
  return `${url}  ${reachable ? facts.filter(Boolean).join(', ') : 'unreachable'}`
}

function describeFeed({ name, feedIndex, date, undelivered, unpublished }: FeedStatus): string[] {
  const notes = [
    unpublished.length > 0 && `${unpublished.length} unpublished`,
    undelivered > 0 && `${undelivered} undelivered`,
  ]
  return [
    name,
    feedIndex === null ? 'not found' : `update ${feedIndex}`,
    age(date),
    notes.filter(Boolean).join(', '),
  ]
}

function describe({ home, node, batch, feeds, holds, advice }: Status): string {
  const facts = [
    ...(home ? [['Blog', home]] : []),
    ['Node', node ? describeNode(node) : 'the local store'],
    ...(batch
      ? [
          [
            batch.isQuota ? 'Quota' : 'Batch',
            describeBatch(batch)
              .slice(batch.isQuota ? 1 : 0, batch.isQuota ? -1 : undefined)
              .join('  '),
          ],
        ]
      : []),
  ]
  // The others have been warned of.
  const held = holds.flatMap(({ kind, message }) => (kind === 'sign' ? [] : message))
  return [
    table(facts),
    table(feeds.map(describeFeed)),
    held.join('\n'),
    advice.map((line) => `- ${line}`).join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n')
}

export function status(program: Command): void {
  program
    .command('status')
    .description('show the node, the batch, the feeds and what needs doing')
    .action(async (_, command) => {
      const [{ withBlog }, useCase] = await Promise.all([
        import('../../folder/blog.js'),
        import('../../upkeep/status.js'),
      ])
      const result = await withBlog(blogOptions(command), useCase.status)
      show(command, result, describe)
      if (result.node?.reachable === false) terminalOf(command).exitCode = 1
    })
}
