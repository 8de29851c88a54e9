import { createRequire } from 'node:module'
import type { Token, Tokens } from 'marked'

const require = createRequire(import.meta.url)

const inCode = (tokens: Token[], found: string[]): string[] => {
  for (const token of tokens) {
    const { tokens: inner = [], items = [], header, rows } = token as Tokens.Generic
    if (token.type === 'code' || token.type === 'codespan') found.push(token.raw)
    else inCode([...inner, ...items, ...(rows ? [header, rows].flat(2) : [])], found)
  }
  return found
}

/**
 * The matches of a global pattern that are not in a code block or span. marked decides what is code, as it does for
 * the page. Its tokens have no offsets, so each match is given a number to find it by.
 */
export function matchesOutsideCode(markdown: string, pattern: RegExp): RegExpExecArray[] {
  const matches = [...markdown.matchAll(pattern)]
  if (matches.length === 0 || !/`|~~~| {4}|\t/.test(markdown)) return matches
  const { Lexer }: typeof import('marked') = require('marked')
  let number = 0
  const numbered = markdown
    .replaceAll('\uE000', '\uE001')
    .replace(pattern, (found) => `${found}\uE000${number++};`)
    // What is indented below a footnote belongs to it, as it would to an item of a list.
    .replace(/^\[\^[^\]\n]{1,100}\]:[ \t]*/gm, '-   ')
  // Most of the time would go into sentences that have no match.
  const lexer = new Lexer()
  const inline = lexer.inlineTokens.bind(lexer)
  lexer.inlineTokens = (text, tokens = []) => (text.includes('\uE000') ? inline(text, tokens) : tokens)
  const code = new Set(
    inCode(lexer.lex(numbered), [])
      .join()
      .match(/(?<=\uE000)\d+/g),
  )
  return matches.filter((_, i) => !code.has(String(i)))
}
