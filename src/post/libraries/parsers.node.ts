import { createRequire } from 'node:module'
import type { Parsers } from './parsers.js'

const require = createRequire(import.meta.url)

const parsers: Parsers = {
  loadMarked: () => require('marked'),
  loadFootnotes: () => require('marked-footnote'),
  loadYaml: () => require('yaml'),
  loadToml: () => require('smol-toml'),
  loadDiff: () => require('diff'),
  decodeHtml: (html) => require('entities/decode').decodeHTMLStrict(html),
}

export const { loadMarked, loadFootnotes, loadYaml, loadToml, loadDiff, decodeHtml } = parsers
