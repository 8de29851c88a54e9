/** What only the sites of one generator have, and an import could not bring over. */

import { ranked } from './rank.js'

export const GENERATORS = ranked('missing', {
  snippetInCode: (v: { line: string }) =>
    `its code has the line "${v.line}", for which MkDocs showed another file. Copy that file's text in its place.`,
})
