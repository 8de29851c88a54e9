import { diffArrays } from 'diff'
import { decodeHTMLStrict } from 'entities/decode'
import { Lexer, Marked } from 'marked'
import footnotes from 'marked-footnote'
import { parse, TomlError } from 'smol-toml'
import { parseDocument } from 'yaml'
import type { Parsers } from './parsers.js'

// One by one, so that a bundle has only those that it calls.
export const loadMarked: Parsers['loadMarked'] = () => ({ Lexer, Marked })
export const loadFootnotes: Parsers['loadFootnotes'] = () => footnotes
export const loadYaml: Parsers['loadYaml'] = () => ({ parseDocument })
export const loadToml: Parsers['loadToml'] = () => ({ parse, TomlError })
export const loadDiff: Parsers['loadDiff'] = () => ({ diffArrays })
export const decodeHtml: Parsers['decodeHtml'] = decodeHTMLStrict
