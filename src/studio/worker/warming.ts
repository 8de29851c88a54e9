/** What a publish would have to wait for is fetched while she types. */

import { sleep } from '#base/turns'
import { warmUp } from '../../folder/render/warm-up.browser.js'
import type { Archive } from './archive.js'

const AFTER_MS = 1500

let isWarm = false

export function warmUpSoon(archive: Archive): void {
  if (isWarm) return
  isWarm = true
  sleep(AFTER_MS)
    .then(() => Promise.all([warmUp(), archive.known()]))
    .then(
      ([hasAll]) => (isWarm = hasAll),
      () => (isWarm = false),
    )
}
