/** The `<iframe>` of a video or a recording, which becomes a card. */

import { cardOf } from './web-addresses.js'

const PAGES: [player: RegExp, page: string][] = [
  [
    /^https?:\/\/(?:www\.)?youtube(?:-nocookie)?\.com\/embed\/videoseries\?.*?list=([\w-]+).*/,
    'https://www.youtube.com/playlist?list=$1',
  ],
  [
    /^https?:\/\/(?:www\.)?youtube(?:-nocookie)?\.com\/embed\/([\w-]+).*?[?&]start=(\d+).*/,
    'https://www.youtube.com/watch?v=$1&t=$2',
  ],
  [
    /^https?:\/\/(?:www\.)?youtube(?:-nocookie)?\.com\/embed\/([\w-]+).*/,
    'https://www.youtube.com/watch?v=$1',
  ],
  [/^https?:\/\/open\.spotify\.com\/embed(?:-podcast)?\/([\w/]+).*/, 'https://open.spotify.com/$1'],
]

/** Some players are of no use outside a frame, so a link leads to the page that has the same thing. */
export function pageOf(player: string): string {
  const address = player.replace(/^\/\//, 'https://')
  const found = PAGES.find(([pattern]) => pattern.test(address))
  return found ? address.replace(...found) : address
}

const FRAME = /<iframe\b[^<>]*?\ssrc=["']([^"'<>]*)["'][^<>]*>[^<]*<\/iframe>/gi

/** Gives each player in a block of HTML the paragraph of its own that a card needs. */
export const playersApart = (html: string): string =>
  /<p[\s>]/i.test(html)
    ? html
    : html.replace(FRAME, (frame, src) => (cardOf(pageOf(src)) ? `<p>${frame}</p>` : frame))
