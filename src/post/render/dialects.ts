/** Chooses the dialects that a post is read with. */

import type { MarkedExtension } from 'marked'
import { loadEmoji } from '#post/libraries/renderers'
import { encodePath } from '../names.js'
import { anchorOf } from './anchors.js'
import { BY_SIGN, inline, text, wikiLinks } from './inline-dialects.js'

export type { ImageSize } from './inline-dialects.js'

const DIALECTS: typeof BY_SIGN = [
  [/\[\[[^\s[`]/, wikiLinks((path, heading) => encodePath(path) + (heading ? `#${anchorOf(heading)}` : ''))],
  ...BY_SIGN,
]

const EMOJI = /(?<![\w:/]):[a-z\d+-][\w+-]{0,50}:(?![a-zA-Z\d])/

async function emojiCodes(): Promise<MarkedExtension> {
  const { nameToEmoji } = await loadEmoji()
  return inline(
    'emoji',
    /:[a-z\d+-][\w+-]*:/,
    /^:([\w+-]{1,51}):(?![a-zA-Z\d])/,
    ([, name = ''], _, before) =>
      Object.hasOwn(nameToEmoji, name) && !/[a-zA-Z\d/:]/.test(before)
        ? { tokens: [text(nameToEmoji[name] as string)], shownBefore: true }
        : undefined,
  )
}

/** Each extension slows a post down, so it gets only those that its text could use. */
export async function dialectsOf(markdown: string): Promise<MarkedExtension[]> {
  const extensions = DIALECTS.flatMap(([sign, extension]) => (sign.test(markdown) ? extension : []))
  return EMOJI.test(markdown) ? [...extensions, await emojiCodes()] : extensions
}
