/** The studio's words for a problem. They name no command, flag, folder or line, since a writer there has no use for one. */

import type { Problem } from '../problem.js'
import { PLAIN_HOLDS } from './holds.js'
import { PLAIN_IMPORTS } from './imports.js'
import { PLAIN_ABOUT_FILE, PLAIN_HOMEPAGE, PLAIN_PUBLISHING } from './publishing.js'
import { PLAIN_TEXT } from './text.js'

export const PLAIN = {
  ...PLAIN_TEXT,
  ...PLAIN_HOLDS,
  ...PLAIN_ABOUT_FILE,
  ...PLAIN_PUBLISHING,
  ...PLAIN_HOMEPAGE,
  ...PLAIN_IMPORTS,
} satisfies Record<Problem['kind'], unknown>

export const plainWords = ({ kind, values }: Problem): string => PLAIN[kind](values as never)
