import { publishingCalls } from './publishing.js'
import { running } from './running.js'
import { setup } from './setup.js'
import { writing } from './writing.js'

export const calls = { ...setup, ...writing, ...publishingCalls, ...running }

/** The page takes its types from here, and nothing else. */
export type Calls = typeof calls
