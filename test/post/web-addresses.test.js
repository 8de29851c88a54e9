import { expect, test } from 'vitest'
import { cardOf, withScheme } from '../../dist/post/render/web-addresses.js'

test.each([
  ['https://www.youtube.com/watch?app=desktop&v=dQw4w9WgXcQ', 'YouTube', 'video'],
  ['http://M.YouTube.com/shorts/abc', 'YouTube', 'video'],
  ['https://youtu.be/dQw4w9WgXcQ?t=30', 'YouTube', 'video'],
  ['https://www.youtube-nocookie.com/embed/abc', 'YouTube', 'video'],
  ['https://vimeo.com/channels/staffpicks/532723955', 'Vimeo', 'video'],
  ['https://www.twitch.tv/videos/123', 'Twitch', 'video'],
  ['https://www.tiktok.com/@ann.b/video/7012', 'TikTok', 'video'],
  ['https://open.spotify.com/intl-de/track/4uLU6h', 'Spotify', 'video'],
  ['https://soundcloud.com/ann/bees', 'SoundCloud', 'video'],
  ['https://slint.bandcamp.com/album/spiderland', 'Bandcamp', 'video'],
  ['https://framatube.org/w/kkGMgK9ZtnKfYAgnEtQxbv', 'PeerTube', 'video'],
  ['https://a.example/videos/watch/9c9de5e8-0a1e-484a-b099-e80766180a6d', 'PeerTube', 'video'],
  ['https://www.instagram.com/reel/Cx_1/', 'Instagram', 'video'],
  ['https://www.instagram.com/p/Cx_1/', 'Instagram', 'post'],
  ['https://mobile.twitter.com/ann/status/20', 'X', 'post'],
  ['https://bsky.app/profile/ann.example/post/3k', 'Bluesky', 'post'],
  ['https://hachyderm.io/@ann/109876543210987654', 'Mastodon', 'post'],
  ['https://www.threads.com/@ann/post/C1', 'Threads', 'post'],
  ['https://old.reddit.com/r/bees/comments/abc/title/', 'Reddit', 'post'],
  ['https://www.linkedin.com/posts/ann_bees-activity-71', 'LinkedIn', 'post'],
])('%s is a card of %s', (href, site, kind) => {
  expect(cardOf(href)).toEqual({ site, kind })
})

test.each([
  'https://www.youtube.com/',
  'https://www.youtube.com/@ann',
  'https://x.com/ann',
  'https://medium.com/@ann/123456789012',
  'https://en.wikipedia.org/w/index.php?title=Bee',
  'https://youtube.com.a.example/watch?v=abc',
  'https://notyoutube.com/watch?v=abc',
  'https://youtube.com@a.example/watch?v=abc',
  'https://a.example/youtube.com/watch?v=abc',
  'https://a.example\\.bandcamp.com/track/a',
  'https://youtube.com/shorts/../redirect?q=https://a.example',
  'https://youtube.com/shorts/a/%2e%2e/%2e%2e/redirect?q=https://a.example',
  'ftp://youtu.be/abc',
  'https://',
])('%s is no card', (href) => {
  expect(cardOf(href)).toBeUndefined()
})

test.each([
  'example.com',
  'Example.IO',
  'www.example.com/a?b=c#d',
  'bbc.co.uk/news',
  'example.com:8080/a',
  'example.com/a.pdf',
  'medium.com/@ann',
  'docs.rs/serde',
  'www.onet.pl',
  'abc.com.py',
  'bücher.de',
  'пример.рф',
])('%s is a site', (written) => {
  expect(withScheme(written)).toBe(`https://${written}`)
})

test.each([
  'notes.md',
  'notes.md#part',
  'example.com.md',
  'setup.py',
  'main.rs',
  'run.sh',
  'data.json',
  'Node.js',
  'all.tar.gz',
  'film.mov',
  'v1.2',
  'logo@2x.png',
  'trip.assets/a.pdf',
  'media/example.com',
  './example.com',
  'example.com/a b',
  'https://example.com',
  'mailto:ann@example.com',
  '',
])('%j stays as it is', (written) => {
  expect(withScheme(written)).toBe(written)
})

test('a mail address gets its mailto', () => {
  expect(withScheme('ann.b@onet.pl')).toBe('mailto:ann.b@onet.pl')
})
