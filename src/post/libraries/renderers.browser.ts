/// <reference path="../../base/built.d.ts" />

import { LANGUAGES } from 'built:languages'
import cjk from 'marked-cjk-friendly'
import footnotes from 'marked-footnote'
import { loadPart } from '../../base/parts.browser.js'
import type { Mermaid, Renderers } from './renderers.js'

let mermaid: Mermaid | undefined

/**
 * The layout engine starts with the first diagram. Where there is no `document` it takes the worker's messages for its
 * own, and the library's way around that assigns to `self`, which a worker does not allow.
 */
function started(library: Mermaid): Mermaid {
  const open = { configurable: true, writable: true }
  Object.defineProperties(globalThis, {
    self: { ...open, value: globalThis },
    document: { ...open, value: {} },
  })
  try {
    library.renderMermaidSVG('graph TD\nA')
    return library
  } finally {
    Reflect.deleteProperty(globalThis, 'document')
  }
}

const renderers: Renderers = {
  loadMermaid: async () => (mermaid ??= started(loadPart('mermaid'))),
  loadEmoji: async () => loadPart('emoji'),
  // These two are too small to be worth a request.
  loadCjkRules: async () => cjk,
  loadFootnoteRules: async () => footnotes,
  loadSanitizer: () => loadPart('sanitizer'),
  loadTemml: () => loadPart('temml'),
  loadHighlighter: () => loadPart('highlighter'),
  loadLanguage: (name) => (LANGUAGES.includes(name) ? loadPart(`language-${name}`) : undefined),
}

export const { loadMermaid, loadEmoji, loadCjkRules, loadFootnoteRules } = renderers
export const { loadSanitizer, loadTemml, loadHighlighter, loadLanguage } = renderers
