/** The boxes that themes call admonitions, notices, callouts or asides, as GitHub's alerts. */

import type { Rule, Syntax } from '../../post/tags/tag-parser.js'
import { parseArguments } from '../../post/tags/tag-table.js'
import { bodyOf, indentedBelow, quoted } from './blocks.js'

const TYPES = {
  TIP: 'tip hint success check',
  IMPORTANT: 'important',
  WARNING: 'warning warn attention',
  CAUTION: 'caution danger error failure bug',
  NOTE: 'note info default primary abstract question example quote',
}
export const BOXES =
  'admonition notice alert callout aside hint note tip info warning caution danger important'

const oneOf = (words: string) => words.replaceAll(' ', '|')
const typeOf = (word = '') =>
  Object.entries(TYPES).find(([, words]) => words.split(' ').includes(word.toLowerCase()))?.[0]

/** A `fold` of `-` is closed at first, and one of `+` open. */
export const alert = (text: string, { type = '', title = '', fold = '' }): string =>
  quoted(`${`[!${typeOf(type) ?? 'NOTE'}]${fold} ${title}`.trimEnd()}\n${text}`.trimEnd())

export const box: Rule = (tag) => {
  if (tag.inner === undefined) return undefined
  const args = parseArguments(tag.written)
  const unnamed = Object.keys(args).flatMap((key) => (/^\d/.test(key) ? (args[key] ?? []) : []))
  const type = [args.type, args.style, args.variant, args.color, unnamed[0], tag.name].find(typeOf)
  const words = unnamed.filter((word) => !typeOf(word) && !/^(?:true|false|no-icon)$/.test(word))
  return { block: alert(bodyOf(tag), { type, title: args.title ?? args.header ?? words.join(' ') }) }
}

export const ALERTS: Syntax[] = [
  {
    family: 'box',
    pattern: new RegExp(`<(?<closing>/)?(?<name>${oneOf(BOXES)})(?<args>\\s[^>]*)?>`, 'dgi'),
    becomes: (tag) => box(tag) ?? tag.source,
  },
  // !!! note "Title", and ??? for one that is folded.
  indentedBelow(/(?:!!!|\?\?\?\+?) ?[a-zA-Z][\w -]*(?:".*" *)?$/, (tag) => {
    const [, marker, type, title] = /^(\W{3}\+?) ?([\w-]+)[^"]*(?:"(.*)")?/.exec(tag.written) ?? []
    const fold = { '???': '-', '???+': '+' }[marker ?? '']
    return tag.inner || title ? { block: alert(bodyOf(tag), { type, title, fold }) } : tag.source
  }),
  // A quote with a class of kramdown's, as the Chirpy and Just the Docs themes have them.
  {
    pattern: new RegExp(
      String.raw`^(?=>)(?<!^>.*\n)(?<inner>(?:>.*\n)+)\{: *\.(?:prompt-|notice--|alert-)?(?<args>${oneOf(Object.values(TYPES).join(' '))}) *\}`,
      'dgmi',
    ),
    nests: true,
    becomes: (tag) => `> [!${typeOf(tag.written)}]\n${tag.content()}`,
  },
  // Publishing reads ::: itself, once it is apart from the text before it and has no attributes.
  { pattern: /\n(?<=\S\n)(?=:{3,}[a-z])/dg, becomes: () => '\n\n' },
  {
    pattern: /(?=\{)(?<=^[ \t]*:{3,}[a-z]+(?:\[.*\])?)\{(?![^{}\n]*title=)[^{}\n]*\}[ \t]*$/dgm,
    becomes: () => '',
  },
]

/** Obsidian's Admonition plugin writes them as code. */
export const withoutAlertFences = (markdown: string): string =>
  markdown.replace(
    /^(`{3,})ad-(\w+)\n(?:title: *(.*)\n)?(?:(?:collapse|icon|color):.*\n)*([\s\S]*?)\n\1$/gm,
    (_, _fence, type, title, text) => alert(text, { type, title }),
  )
