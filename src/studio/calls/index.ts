import { earlier } from './earlier.js'
import { mending } from './mending.js'
import { publishingCalls } from './publishing.js'
import { running } from './running.js'
import { setup } from './setup.js'
import { suggesting } from './suggesting.js'
import { writing } from './writing.js'

export const calls = {
  ...setup,
  ...writing,
  ...suggesting,
  ...earlier,
  ...publishingCalls,
  ...mending,
  ...running,
}

/** The page takes its types from here, and nothing else. */
export type Calls = typeof calls
