/** The processor time that a thread has used. Unlike the clock, it stands still while the machine is busy or paused. */

import { readFileSync, readlinkSync } from 'node:fs'

/** For a system that does not tell threads apart. The whole process is counted, which may be too much, never too little. */
const WHOLE_PROCESS = -1
const MS_PER_TICK = 10

/** The id under which any thread of this process can ask for the time of the one that calls. */
export function ownThread(): number {
  try {
    const id = Number(readlinkSync('/proc/thread-self').split('/').at(-1))
    return processorMs(id) >= 0 ? id : WHOLE_PROCESS
  } catch {
    return WHOLE_PROCESS
  }
}

/** `NaN` if it cannot be told just now, as for a thread that has ended. */
export function processorMs(thread: number): number {
  if (thread === WHOLE_PROCESS) {
    const { user, system } = process.cpuUsage()
    return (user + system) / 1000
  }
  try {
    const stat = readFileSync(`/proc/self/task/${thread}/stat`, 'latin1')
    // The twelfth field after the name is the time in user mode. The kernel's share grows when memory is short.
    return Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ', 12)[11]) * MS_PER_TICK
  } catch {
    return Number.NaN
  }
}
