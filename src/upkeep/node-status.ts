import { together } from '../base/concurrency.js'
import { BlogError } from '../base/errors.js'
import { HostedNode } from '../folder/hosted/hosted-node.js'
import type { Remark } from '../problems/problem.js'
import { beeOf } from '../swarm/bee/bee-node.js'
import { isCutOff } from '../swarm/bee/node-state.js'
import { NoBatchError } from '../swarm/bee/postage.js'
import { isRefusal } from '../swarm/bee/refusal.js'
import type { SwarmNode } from '../swarm/bee/swarm-node.js'

export interface NodeStatus {
  url: string
  reachable: boolean
  version?: string
  mode?: string
  peers?: number
  /** The peers that store chunks. */
  fullPeers?: number
  /** Whether it has started, and has a network behind it. */
  ready?: boolean
}

/** The node answers these by itself, so it is not waited for long. */
const PATIENCE_MS = 5000

/** Adds what is wrong with the node to `problems`. */
export async function inspectNode(given: SwarmNode, problems: Remark[]): Promise<NodeStatus> {
  const { client, state } = given
  const node: NodeStatus = { url: client.url, reachable: false }
  const brief = { timeoutMs: Math.min(PATIENCE_MS, client.timeoutMs), shares: [1] }
  try {
    if (given instanceof HostedNode) {
      await given.batches().catch((error) => (error instanceof NoBatchError ? [] : Promise.reject(error)))
      return { url: given.host.url.replace(/\/$/, ''), mode: 'host', reachable: true, ready: true }
    }
    const api = beeOf(given)
    node.version = (await api.call((bee, options) => bee.getHealth(options), brief)).version
    node.reachable = true
    const [facts, hasStarted] = await together([
      state.facts(),
      api
        .call((bee, options) => bee.getReadiness(options), { ...brief, once: true })
        .then(
          () => true,
          (error) => !isRefusal(error, 400) && !isRefusal(error, 503),
        ),
    ])
    Object.assign(node, facts, { ready: hasStarted && !isCutOff(facts) })
    if (!hasStarted)
      problems.push('The node is not ready. Wait until it has started and synced with the blockchain.')
    else if (isCutOff(facts)) problems.push(state.cutOff(facts).message)
    await state.requireUploads()
  } catch (error) {
    if (!(error instanceof BlogError)) throw error
    problems.push(error.message)
  }
  return node
}
