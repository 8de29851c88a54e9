import type { Token, Tokens } from 'marked'

/** Where something other than text may begin: markup, math, an entity, a bare link or a line break. */
const SPECIAL = /[\\<[\]`*~_$@#/\n.](?<=[^#/\n.]|&#|:\/| \n|[wW]{3}\.)/g

/** Words that begin and end with a letter or a digit, so that there is no doubt which side of them a mark is on. */
const WORDS = /[\p{L}\p{N}](?:[^\\<[\]`*~_$@&:\n]*[\p{L}\p{N}])?/u.source
const EMPHASIS = `(\\*\\*?|__?)(${WORDS})\\1`
const CODE = /`([^\s`\\](?:[^\n`\\]*[^\s`\\])?)`/.source
const LINK = `\\[(${WORDS})\\]\\(([\\w./:#?=%+-]+)\\)`
const SPAN = new RegExp(`(?<![^ \\n(])(?:${EMPHASIS}|${CODE}|${LINK})(?![^ \\n.,;:!?)])`, 'uy')

const text = (raw: string): Tokens.Text => ({ type: 'text', raw, text: raw, escaped: false })

/**
 * The tokens of ordinary prose: text with emphasis, code and links that stand apart and hold no further markup.
 * `undefined` for anything else, which is left to marked.
 */
export function simpleInline(src: string): Token[] | undefined {
  const tokens: Token[] = []
  for (let at = 0; at < src.length; ) {
    SPECIAL.lastIndex = at
    const start = SPECIAL.exec(src)?.index ?? src.length
    if (start > at) tokens.push(text(src.slice(at, start)))
    if (start === src.length) break
    SPAN.lastIndex = start
    const [raw, mark, words = '', code, label = '', href] = SPAN.exec(src) ?? []
    if (!raw || /www\./i.test(words)) return undefined
    if (code) tokens.push({ type: 'codespan', raw, text: code })
    else if (href) tokens.push({ type: 'link', raw, href, title: null, text: label, tokens: [text(label)] })
    else tokens.push({ type: mark?.length === 2 ? 'strong' : 'em', raw, text: words, tokens: [text(words)] })
    at = start + raw.length
  }
  return tokens
}
