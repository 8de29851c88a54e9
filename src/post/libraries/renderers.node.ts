import { createRequire } from 'node:module'
import { codeOf } from '../../base/errors.js'
import type { Renderers } from './renderers.js'

const require = createRequire(import.meta.url)

const renderers: Renderers = {
  loadMermaid: () => import('beautiful-mermaid'),
  loadEmoji: () => import('gemoji'),
  loadCjkRules: async () => (await import('marked-cjk-friendly')).default,
  loadFootnoteRules: async () => (await import('marked-footnote')).default,
  loadSanitizer: () => require('sanitize-html'),
  loadTemml: () => require('temml'),
  loadHighlighter: () => require('highlight.js/lib/core'),
  loadLanguage(name) {
    try {
      const define = require(require.resolve(`highlight.js/lib/languages/${name}`))
      const lists = String(define).match(/(?<=subLanguage: )(?:\[[^\]]*\]|'[\w-]+')/g) ?? []
      return { define, embedded: lists.flatMap((list) => list.match(/[\w-]+/g) ?? []) }
    } catch (error) {
      if (codeOf(error) === 'MODULE_NOT_FOUND') return undefined
      throw error
    }
  },
}

export const { loadMermaid, loadEmoji, loadCjkRules, loadFootnoteRules } = renderers
export const { loadSanitizer, loadTemml, loadHighlighter, loadLanguage } = renderers
