/** The libraries that only some posts are rendered with, as `#post/libraries/renderers`. Each is loaded at its first use. */

import type { renderMermaidSVG } from 'beautiful-mermaid'
import type { HLJSApi, LanguageFn } from 'highlight.js'
import type cjk from 'marked-cjk-friendly'
import type footnotes from 'marked-footnote'
import type sanitizeHtml from 'sanitize-html'
import type temml from 'temml'

export type Mermaid = { renderMermaidSVG: typeof renderMermaidSVG }

export interface Language {
  define: LanguageFn
  /** The names of those that it has inside it, as HTML has CSS. */
  embedded: string[]
}

export interface Renderers {
  loadMermaid(): Promise<Mermaid>
  loadEmoji(): Promise<{ nameToEmoji: Record<string, string> }>
  loadCjkRules(): Promise<typeof cjk>
  loadFootnoteRules(): Promise<typeof footnotes>
  loadSanitizer(): typeof sanitizeHtml
  loadTemml(): Pick<typeof temml, 'renderToString'>
  loadHighlighter(): HLJSApi
  /** `undefined` if highlight.js has none of that name. */
  loadLanguage(name: string): Language | undefined
}
