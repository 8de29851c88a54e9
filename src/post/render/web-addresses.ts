/** What an address on the web is to a post. The studio's page uses this too, so it imports nothing. */

export interface Card {
  site: string
  /** Whatever plays is a `video`, be it only sound. */
  kind: 'video' | 'post'
}

/** Each is matched against the host, without "www." or "m.", and the path and query that follow it. */
const CARDS: [site: string, kind: Card['kind'], address: RegExp][] = [
  [
    'YouTube',
    'video',
    /^(?:music\.)?youtube(?:-nocookie)?\.com\/(?:watch\/?\?(?:.*&)?v=|playlist\?(?:.*&)?list=|(?:shorts|live|embed|clip|v)\/)[\w-]/,
  ],
  ['YouTube', 'video', /^youtu\.be\/[\w-]/],
  [
    'Vimeo',
    'video',
    /^(?:player\.)?vimeo\.com\/(?:(?:video|event|showcase|channels\/[\w-]+|groups\/[\w-]+\/videos)\/)?\d+(?:[/?]|$)/,
  ],
  ['Dailymotion', 'video', /^(?:dailymotion\.com\/(?:embed\/)?video|dai\.ly)\/\w/],
  ['Twitch', 'video', /^(?:twitch\.tv\/(?:videos\/\d|\w+\/clip\/\w)|clips\.twitch\.tv\/\w)/],
  ['TikTok', 'video', /^(?:tiktok\.com\/(?:@[\w.]+\/video|t|embed(?:\/v2)?)|v[mt]\.tiktok\.com)\/\w/],
  ['TikTok', 'post', /^tiktok\.com\/@[\w.]+\/photo\/\d/],
  ['Loom', 'video', /^loom\.com\/(?:share|embed)\/\w/],
  ['TED', 'video', /^(?:embed\.)?ted\.com\/talks\/\w/],
  ['Bilibili', 'video', /^bilibili\.com\/video\/\w/],
  ['Odysee', 'video', /^odysee\.com\/@[^/]+\/[^/?]/],
  ['Rumble', 'video', /^rumble\.com\/(?:embed\/\w|v\w+-[^/]*\.html)/],
  [
    'Spotify',
    'video',
    /^open\.spotify\.com\/(?:(?:intl-[\w-]+|embed(?:-podcast)?)\/)?(?:track|album|playlist|episode|show|artist)\/\w/,
  ],
  [
    'SoundCloud',
    'video',
    /^(?:soundcloud\.com\/(?!(?:discover|pages|search|tags|you)\/)[\w-]+\/|on\.soundcloud\.com\/|w\.soundcloud\.com\/player\/?\?)\w/,
  ],
  ['Bandcamp', 'video', /^(?:[\w-]+\.bandcamp\.com\/(?:track|album)|bandcamp\.com\/EmbeddedPlayer)\/\w/],
  ['Mixcloud', 'video', /^mixcloud\.com\/(?!discover\/)[\w-]+\/[\w%]/],
  [
    'Apple Music',
    'video',
    /^(?:embed\.)?music\.apple\.com\/(?:\w\w\/)?(?:album|song|playlist|music-video)\/./,
  ],
  ['Apple Podcasts', 'video', /^(?:embed\.)?podcasts\.apple\.com\/(?:\w\w\/)?podcast\/./],
  ['X', 'post', /^(?:twitter|x)\.com\/(?:\w+|i\/web)\/status(?:es)?\/\d/],
  ['Bluesky', 'post', /^bsky\.app\/profile\/[^/]+\/post\/\w/],
  ['Instagram', 'video', /^instagram\.com\/(?:[\w.]+\/)?(?:reels?|tv)\/[\w-]/],
  ['Instagram', 'post', /^instagram\.com\/(?:[\w.]+\/)?p\/[\w-]/],
  ['Threads', 'post', /^threads\.(?:net|com)\/(?:@[\w.]+\/post|t)\/[\w-]/],
  [
    'Facebook',
    'video',
    /^(?:facebook\.com\/(?:watch\/?\?v=|(?:reel|share\/[rv]|[\w.]+\/videos)\/)|fb\.watch\/)\w/,
  ],
  ['Facebook', 'post', /^facebook\.com\/(?:(?:(?:groups\/)?[\w.]+\/posts|share\/p)\/|permalink\.php\?)\w/],
  [
    'Reddit',
    'post',
    /^(?:(?:old\.|new\.)?reddit\.com\/(?:(?:r|u|user)\/[\w-]+\/)?(?:comments|s)|redd\.it)\/\w/,
  ],
  ['LinkedIn', 'post', /^(?:\w\w\.)?linkedin\.com\/(?:posts\/|(?:embed\/)?feed\/update\/)[\w%]/],
  ['Telegram', 'post', /^t\.me\/(?:s\/)?\w+\/\d+(?:[/?]|$)/],
  // Anybody can run these two, so they are known by the form of their ids, and a card names the host as well.
  [
    'Mastodon',
    'post',
    /^[^/]+\/(?:@\w+(?:@[\w.-]+)?|users\/\w+\/statuses)\/\d{17,19}(?:\/embed)?\/?(?:\?|$)/,
  ],
  [
    'PeerTube',
    'video',
    /^[^/]+\/(?:w|videos\/(?:watch|embed))\/(?:(?=[a-z]*[A-Z\d])[1-9a-km-zA-HJ-NP-Z]{22}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})(?:\?|$)/,
  ],
]

/** What a link that is a paragraph of its own is shown as, if it leads to a recording or to a post on a social network. */
export function cardOf(href: string): Card | undefined {
  if (href.length > 2000 || !/^https?:\/\//i.test(href) || !URL.canParse(href)) return undefined
  // As a browser reads it: `youtube.com/shorts/../redirect?q=…` is no video, and `youtube.com@a.example` not YouTube.
  const { host, pathname, search, username, password } = new URL(href)
  if (username || password) return undefined
  const address = host.replace(/^(?:www|m|mobile)\./, '') + pathname + search
  const found = CARDS.find(([, , pattern]) => pattern.test(address))
  return found && { site: found[0], kind: found[1] }
}

const words = (text: string) => new Set(text.split(/\s+/))

/** Every country's ending, and the others that are in common use. */
const SITE_ENDINGS =
  words(`com org net edu gov mil int info biz name pro mobi aero asia coop museum travel jobs eus gal cat
  app dev blog xyz site online tech store shop cloud club news media social space website world life live today art
  design studio agency digital network email link page wiki zone one top fun games team tools systems software science
  academy school community foundation earth eco finance money health photo photography pub town city chat cafe garden
  guide help host house land love music ninja press rocks run show video works limo google berlin london paris nyc tokyo
  scot wales swiss рф укр бел 中国 台灣 한국 भारत
  ad ae af ag ai al ao aq ar at au aw ax az ba bb bd be bf bg bh bi bj bm bn bo br bs bt bw by ca cd cf cg ch ci ck cl
  cm cn co cr cu cv cw cx cy cz de dj dk dm do dz ec ee eg er es et eu fi fj fk fm fo fr ga gd ge gf gg gh gi gl gm gn
  gp gq gr gs gt gu gw gy hk hm hn hr ht hu id ie il im in io iq ir is it je jm jo jp ke kg kh ki km kn kp kr kw ky kz
  la lb lc li lk lr ls lt lu lv ly ma mc me mg mh mn mp mq mr ms mt mu mv mw mx my mz na nc ne nf ng ni nl no np nr nu
  nz om pa pe pf pg ph pk pn pr pt pw qa re ro ru rw sa sb sc sd se sg si sk sl sm sn sr ss st su sx sy sz tc td tg th
  tj tk tl tm tn to tr tt tv tw tz ua ug uk us uy uz va vc ve vg vi vn vu wf ws ye yt za zm zw`)
/** Of countries too, but more often of files. */
const SHARED_ENDINGS = words('ac am as bz cc md mk ml mm mo pl pm ps py rs sh so sv tf')

const HOST = /^((?:[\p{L}\d][\p{L}\p{M}\d-]*\.)+([\p{L}\p{M}]{2,24}))(:\d{1,5})?(?:(\/)|[?#]|$)/u

/** `setup.py` is a file, while `docs.rs/serde`, `www.onet.pl` and `abc.com.py` are sites. */
function isSite(written: string): boolean {
  const [, host = '', ending = '', port, slash] = HOST.exec(written.toLowerCase()) ?? []
  if (SITE_ENDINGS.has(ending) || /^www\.[^.]+\./.test(host)) return true
  // A note about a site is called `example.com.md`.
  const isOfCountry = ending !== 'md' && /\.(?:com?|org|net|edu|gov)\.\w\w$/.test(host)
  return SHARED_ENDINGS.has(ending) && (isOfCountry || !!(port ?? slash))
}

/** `example.com/a` gets its https, and `ann@example.com` its mailto. Anything else stays as it is. */
export function withScheme(written: string): string {
  if (written.length > 2000 || /\s/.test(written)) return written
  const domain = /^[^@/:#?]+@([^@/:#?]+)$/.exec(written)?.[1]
  if (domain) return isSite(/\.md$/i.test(domain) ? domain : `${domain}/`) ? `mailto:${written}` : written
  return isSite(written) ? `https://${written}` : written
}

const FILE_ENDINGS = words(
  'md markdown html htm pdf txt csv json zip png jpg jpeg gif svg webp mp3 mp4 doc docx xls xlsx',
)

/** The same for what a writer gives when asked for an address, which is a site's unless it is plainly a file's. */
export function asAddress(typed: string): string {
  const ending = HOST.exec(typed.toLowerCase())?.[2]
  return ending && !FILE_ENDINGS.has(ending) && !/\s/.test(typed) ? `https://${typed}` : withScheme(typed)
}
