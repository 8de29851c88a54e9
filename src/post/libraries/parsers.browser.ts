import { loadPart } from '../../base/parts.browser.js'
import type { Parsers } from './parsers.js'

const parsers: Parsers = {
  loadMarked: () => loadPart('marked'),
  loadFootnotes: () => loadPart<{ footnotes: ReturnType<Parsers['loadFootnotes']> }>('marked').footnotes,
  loadYaml: () => loadPart('yaml'),
  loadToml: () => loadPart('toml'),
  loadDiff: () => loadPart('diff'),
  decodeHtml: (html) => loadPart<Pick<Parsers, 'decodeHtml'>>('entities').decodeHtml(html),
}

export const { loadMarked, loadFootnotes, loadYaml, loadToml, loadDiff, decodeHtml } = parsers
