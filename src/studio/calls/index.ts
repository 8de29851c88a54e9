import { running } from './running.js'
import { settings } from './settings.js'
import { setup } from './setup.js'
import { writerCalls } from './writer.js'

/** Those of the studio on a computer, which can also make a blog and run it. */
export const calls = { ...writerCalls, ...setup, ...running, ...settings }

/** The page takes its types from here, and nothing else. */
export type Calls = typeof calls
