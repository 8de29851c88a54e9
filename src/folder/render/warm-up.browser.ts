/// <reference path="../../base/built.d.ts" />

import { WRITING_PARTS } from 'built:parts'
import { preloadPart } from '../../base/parts.browser.js'
import { startSpareWorker } from './render-thread.browser.js'

/**
 * For once she can type: loads what saving and a first publish would otherwise wait for, or miss when she is offline.
 * Says whether all the parts came. If not, it can be called again.
 */
export async function warmUp(): Promise<boolean> {
  const came = await Promise.all(WRITING_PARTS.map(preloadPart))
  startSpareWorker()
  return came.every(Boolean)
}
