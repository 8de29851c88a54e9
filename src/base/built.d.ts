/** The modules that scripts/built-parts.js writes while a browser's code is bundled. */

declare module 'built:languages' {
  export const LANGUAGES: string[]
}

declare module 'built:parts' {
  export const WRITING_PARTS: string[]
}

declare module 'built:version' {
  export const VERSION: string
}
