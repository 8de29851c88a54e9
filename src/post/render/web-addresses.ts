/** What an address on the web is to a post. The studio's page uses this too, so it imports nothing. */

export interface Card {
  site: string
  kind: 'video' | 'post'
}

/** Each is matched against the host, without "www.", and all that follows it. */
const CARDS: [RegExp, Card][] = [
  [/^(?:youtube\.com\/(?:watch\?|shorts\/|live\/|embed\/)|youtu\.be\/)./, { site: 'YouTube', kind: 'video' }],
  [/^(?:player\.)?vimeo\.com\/(?:video\/)?\d/, { site: 'Vimeo', kind: 'video' }],
  [/^(?:twitter|x)\.com\/\w+\/status\/\d/, { site: 'X', kind: 'post' }],
  [/^bsky\.app\/profile\/[^/]+\/post\/./, { site: 'Bluesky', kind: 'post' }],
]

/** What a link that is a paragraph of its own is shown as, if it leads to a video or to a post on a social network. */
export function cardOf(href: string): Card | undefined {
  const rest = /^https?:\/\/(?:www\.|m\.)?(.*)/i.exec(href)?.[1] ?? ''
  return CARDS.find(([pattern]) => pattern.test(rest))?.[1]
}

const HOST = /^(?:[\p{L}\d-]+\.)+(\p{L}{2,24})(?::\d+)?(?:[/?#]|$)/u
const FILE_ENDING = /^(?:md|markdown|html?|pdf|png|jpe?g|gif|svg|webp|zip|txt|csv|mp[34])$/i

/** `example.com/a` gets its https, and `ann@example.com` its mailto. Anything else stays as it is. */
export function withScheme(written: string): string {
  if (/^[^\s@/:]+@[^\s@/]+\.\p{L}{2,}$/u.test(written)) return `mailto:${written}`
  const ending = HOST.exec(written)?.[1]
  return ending && !FILE_ENDING.test(ending) ? `https://${written}` : written
}
