/** The ways in which a field can say "not for everybody, or not yet". Keys are compared in the form of `plainKey`. */
import type { Value } from './front-matter.js'

const words = (list: string) => new Set(list.split(' '))

const NO = /^(?:false|no|off|n|0|none|never|nein|non)$/
const YES = /^(?:true|yes|on|y|1|ja|oui|si|x)$/
const NOT_YET = /^(?:not ?yet|later|todo|tbd|maybe|draft|private)$/

const DRAFT = words('draft drafts wip entwurf brouillon borrador rascunho bozza черновик 草稿 下書き')
/** These hold with any value but a no, as `private: for now` does, and inside a table too. */
const PRIVATE = words(
  'private privat prive privado secret confidential unpublished unpublish nopublish notpublished donotpublish dontpublish ' +
    'membersonly memberonly onlymembers formembers subscribersonly subscriberonly friendsonly paidonly password',
)
/** These hold with a yes, as `hidden: true` does. Not in every table: `cover.hidden` is about the cover. */
const HIDDEN = words(
  'hidden hide unlisted internal hold onhold embargo embargoed protected encrypt encrypted headless member subscribers paid premium paywall paywalled unfinished',
)
/** These hold with a no, as `publish: false` does. */
const PUBLISH = words('publish published dgpublish')
const VISIBLE = words('public visible live ready')
const STATES = words('status state visibility access stage poststatus publishstatus privacy')
const HELD_STATE =
  /^(?:drafts?(?: v? ?\d+)?|drafting|not (?:ready|done|published|yet)|friends|private|pending|wip|idea|todo|unpublished|unfinished|hidden|unlisted|secret|internal|embargo(?:ed)?|trash|(?:on )?hold|(?:in |needs )?(?:review|progress)|(?:members?|subscribers?)(?: only)?|paid)$/

/** Keys of a date before which a post is not to be seen. */
export const NOT_BEFORE = words(
  'publishdate publishat publishon publishafter publish published publishedat embargo embargountil scheduled',
)

/** `isDraft`, `is_draft` and `Draft` are all `draft`. */
export const plainKey = (key: string): string =>
  key
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
    .replace(/^is[-_ ]?(?=.{4})|[^\p{L}]/gu, '')

/** Whether one letter is missing, added, changed or swapped with the next. */
function isTypo(written: string, word: string): boolean {
  let at = 0
  while (at < word.length && written[at] === word[at]) at++
  const [a, b] = [written.slice(at), word.slice(at)]
  return (
    a.slice(1) === b ||
    a === b.slice(1) ||
    a.slice(1) === b.slice(1) ||
    a === b.charAt(1) + b.charAt(0) + b.slice(2)
  )
}

/** Where a field stands: at the `top` of front matter, in the writer's `own` table (`[extra]`, `params`), in another `table`, or in the `text`. */
export type FieldPlace = 'top' | 'own' | 'table' | 'text'

/** Whether a field asks for its post to be held back. `members: true` at the top does not: that post is encrypted. */
export function holdsBack(writtenKey: string, written: Value, place: FieldPlace): boolean {
  if (Array.isArray(written))
    return (
      (written.length === 1 || STATES.has(plainKey(writtenKey))) &&
      written.some((item) => holdsBack(writtenKey, item, place))
    )
  if (typeof written !== 'string') return false
  const key = plainKey(writtenKey)
  const value = written
    .trim()
    .toLowerCase()
    .replace(/[-_]/g, ' ')
    .replace(/^["'“]|["'”,;.]+$/g, '')
  const [yes, no] = [YES.test(value), NO.test(value)]
  if (key === 'members') return yes && !(place === 'top' && writtenKey === key)
  // In the text, "Secret: more butter" is prose.
  if (DRAFT.has(key) || PRIVATE.has(key)) return place === 'text' ? yes : !no && value !== ''
  if (PUBLISH.has(key)) return no || NOT_YET.test(value) || isTypo(value, 'false')
  if (key === 'type' && place === 'top') return DRAFT.has(value)
  if (key === 'render') return place === 'table' && /^(?:never|false)$/.test(value)
  if (STATES.has(key)) return HELD_STATE.test(value)
  if (place === 'own') return yes && HIDDEN.has(key)
  if (place !== 'top') return false
  if (yes) return HIDDEN.has(key) || ['draft', 'private', 'members'].some((word) => isTypo(key, word))
  return no && (VISIBLE.has(key) || ['publish', 'published'].some((word) => isTypo(key, word)))
}

/** Whether a tag, a folder's name or a label in a title is a word such as "draft" or "private". */
export const isHoldWord = (word: string): boolean =>
  DRAFT.has(plainKey(word)) ||
  /^(?:private|unpublished|donotpublish|entwurfe|brouillons|borradores|rascunhos|черновики)$/.test(
    plainKey(word),
  )
