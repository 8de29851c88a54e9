import { running } from './running.js'
import { setup } from './setup.js'
import { writerCalls } from './writer.js'

/** Those of the studio on a computer, which can also make a blog and run it. */
export const calls = { ...writerCalls, ...setup, ...running }

/** The page takes its types from here, and nothing else. */
export type Calls = typeof calls
