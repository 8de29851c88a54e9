/*
 * A message that is about no file is a plain sentence or two, written for the terminal: a cause, then a fix. The studio
 * shows the sentences that a writer can use, and puts its own advice in the place of the others. So a message that is
 * added later may lose a sentence there, and cannot bring a command or a flag with it.
 */

import { DEVICE, isForeign, OWN_PHRASES, RESTORE_KEY, SEE_TERMINAL } from '#problems/plain/setting'
import { capitalised, fileName } from './table.js'

/** Whether the postage is the reader's own. An invited author's is the host's. */
export interface Audience {
  pays: boolean
}

export const ASK_FOR_SPACE = 'Ask the admin for more space.'
export const ASK_FOR_STORAGE = "Ask the admin to extend the blog's storage."

const FOR_TERMINAL =
  /["`]blog [a-z]|: blog [a-z]|(?:^|[\s("])(?:--[a-z]|content\/|templates\/|\.env\b)|\.blog\/|blog\.config\.json|\b(?:BLOG|BEE|BATCH)_[A-Z]|front matter|\b(?:YAML|TOML)\b|\blines? \d|\.md:\d|: (?:true|false)\b/
const FOR_PAYERS = /\b(?:postage|batch(?:es)?|nodes?|Bee|stamp(?:s|ed)?|chunks?|buckets?|xBZZ)\b/i

const PHRASES: [RegExp, string][] = [
  [/^The host at \S+ says: /, ''],
  [/^content\/.*?\.md(?::\d+)?: /, ''],
  [/([Yy]our) quota(?: at the host)?/g, '$1 space'],
  [/The host's batch/, "The blog's storage"],
  [/Run the command again/g, 'Try again'],
  [
    /^A members-only post needs a Bee node\..*/,
    'A post for members needs a blog that is live. Go live under Publishing, or untick "Members only" in Details.',
  ],
  [/\b([Tt]his|[Aa]nother) machine/g, `$1 ${DEVICE}`],
  [/Copy all of it, in quotes,/, 'Copy all of it,'],
  [
    /^The admin has frozen your feed, .*/,
    'The admin has paused your publishing. You can go on writing drafts. Ask the admin when you can publish again.',
  ],
  ...OWN_PHRASES,
  [/this keystore/, 'this backup'],
  [/(?:^| )Check it, and BLOG_KEY_PASSWORD if that is set\./, ''],
]

/** By what the sentence that is left out speaks of: for whoever pays, and for an invited author if that differs. */
const ADVICE: [RegExp, string, string?][] = [
  [/blog author quota/, 'Open the author under Authors to give them more space.', ASK_FOR_SPACE],
  [/blog postage/, 'See to the postage under Publishing.', ASK_FOR_STORAGE],
  [/blog aggregate"/, 'Use "Update the homepage" under Publishing.', 'Tell the admin.'],
  [/blog author (?:list|invites|requests)/, 'Authors shows how things stand.'],
  [/blog key import/, RESTORE_KEY],
  [/^Start it|blog status|address of a Bee API/, 'Check that your Bee node is running.', 'Try again later.'],
]

function adviceFor(sentence: string, { pays }: Audience): string {
  const [, own = SEE_TERMINAL, invited = own] = ADVICE.find(([about]) => about.test(sentence)) ?? []
  return pays ? own : invited
}

export function plainSentences(message: string, audience: Audience = { pays: false }): string {
  const sentences = PHRASES.reduce((text, [phrase, plain]) => text.replace(phrase, plain), message)
    .replace(/(?<=^|\s)content\/[^"\n]*?\.\w+\b(?!\.\w)/g, fileName)
    .split(/(?<=[.?!])\s+(?=[\p{Lu}"])/u)
  const isFit = (sentence: string) =>
    !FOR_TERMINAL.test(sentence) && !isForeign(sentence) && (audience.pays || !FOR_PAYERS.test(sentence))
  const advice = new Set(sentences.filter((each) => !isFit(each)).map((each) => adviceFor(each, audience)))
  const cause = isFit(sentences[0] ?? '') ? [] : ['Something is not as it should be.']
  return capitalised([...cause, ...sentences.filter(isFit), ...advice].join(' '))
}
