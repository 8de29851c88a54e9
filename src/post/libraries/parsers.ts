/** The libraries that read a post's source, as `#post/libraries/parsers`. Most posts need none, so each is loaded at its first use. */

import type * as Diff from 'diff'
import type * as Marked from 'marked'
import type footnotes from 'marked-footnote'
import type * as Toml from 'smol-toml'
import type * as Yaml from 'yaml'

export interface Parsers {
  loadMarked(): Pick<typeof Marked, 'Lexer' | 'Marked'>
  loadFootnotes(): typeof footnotes
  loadYaml(): Pick<typeof Yaml, 'parseDocument'>
  loadToml(): Pick<typeof Toml, 'parse' | 'TomlError'>
  loadDiff(): Pick<typeof Diff, 'diffArrays'>
  /** Every entity that ends in a semicolon. */
  decodeHtml(html: string): string
}
