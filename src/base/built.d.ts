/** The modules that scripts/built-modules.js writes while a browser's code is bundled. */

declare module 'built:languages' {
  import type { LanguageFn } from 'highlight.js'

  export const LANGUAGES: Map<string, { embedded: string[]; load(): Promise<{ default: LanguageFn }> }>
}

declare module 'built:theme' {
  import type { TemplateFunction } from 'eta/core'

  export const VERSION: string
  export const MARK: string
  export const FILES: Map<string, string>
  export const TEMPLATES: Map<string, TemplateFunction>
}
