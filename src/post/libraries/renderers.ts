/**
 * The large libraries that only some posts are rendered with, as `#post/libraries/renderers`. marked cannot wait in the
 * middle of a post. Node need not, and a browser drops the work, fetches the library and begins again.
 */

import type { renderMermaidSVG } from 'beautiful-mermaid'
import type { HLJSApi, LanguageFn } from 'highlight.js'
import type sanitizeHtml from 'sanitize-html'
import type temml from 'temml'

export const NOT_FETCHED =
  'The part of the studio that makes pages of posts could not be loaded. Check your connection, and try again.'

export interface Language {
  define: LanguageFn
  /** The names of those that it has inside it, as HTML has CSS. */
  embedded: string[]
}

export interface Renderers {
  /** Goes around all work that loads a library. It may be run several times, and must let errors through. */
  withLibraries<T>(work: () => Promise<T>): Promise<T>
  /** Goes around an `import()`, so that a slow or broken connection is not taken for the post's fault. */
  fetched<T>(module: Promise<T>): Promise<T>
  loadMermaid(): Promise<{ renderMermaidSVG: typeof renderMermaidSVG }>
  loadSanitizer(): typeof sanitizeHtml
  loadTemml(): Pick<typeof temml, 'renderToString'>
  loadHighlighter(): HLJSApi
  /** `undefined` if highlight.js has none of that name. */
  loadLanguage(name: string): Language | undefined
}
