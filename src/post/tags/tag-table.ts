/** How the site generators write their tags, and what those become that have an equivalent in Markdown. */

import type { Rule, Syntax, Tag } from './tag-parser.js'

/** A tag's arguments by name, and the unnamed ones by position. */
export type Arguments = Record<string, string | undefined>

export function parseArguments(text: string): Arguments {
  const found: Arguments = Object.create(null)
  let position = 0
  for (const [, name, ...forms] of text.matchAll(
    /(?:([\w-]+)\s*=\s*)?\{?(?:"([^"]*)"|'([^']*)'|`([^`]*)`|([^\s,]+))\}?/g,
  )) {
    found[name?.toLowerCase() ?? position++] = forms.find((form) => form !== undefined)
  }
  return found
}

export const destination = (url: string): string =>
  /[\s()<>]/.test(url) ? `<${url.replace(/[<>]/g, encodeURIComponent)}>` : url

export const linkText = (text: string): string => text.replace(/[[\]\\]/g, '\\$&').replace(/\s+/g, ' ')

export function fence(code: string, language = ''): string {
  const ticks = '`'.repeat(
    (code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length + 1), 3),
  )
  return `\n${ticks}${language}\n${code.replace(/^\n+|\s+$/g, '')}\n${ticks}\n`
}

/** These two show a tag instead of running it. */
export const RAW: Syntax = {
  pattern: /\{%-?\s*raw\s*-?%\}\n?(?<inner>[\s\S]*?)\{%-?\s*endraw\s*-?%\}/dg,
  becomes: ({ inner }) => inner,
}
export const HUGO_ESCAPE: Syntax = {
  pattern: /\{\{([<%])\/\*(.*?)\*\/([>%])\}\}/dg,
  becomes: ({ source }) => unescaped(source),
}
const unescaped = (text: string) =>
  text.replace(HUGO_ESCAPE.pattern, '{{$1$2$3}}').replace(RAW.pattern, '$<inner>')

/** For a syntax whose `args` is a language. */
export const asCode: Rule = ({ inner = '', written }) => fence(unescaped(inner), written)

export const HUGO_HIGHLIGHT: Syntax = {
  pattern:
    /\{\{[<%]\s*highlight\s+"?(?<args>[\w#+-]*)(?![\w#+-])(?:(?![>%]\}\}).){0,500}[>%]\}\}(?<inner>[\s\S]*?)\{\{[<%]\s*\/\s*highlight\s*[>%]\}\}/dg,
  becomes: asCode,
}
export const LIQUID_HIGHLIGHT: Syntax = {
  pattern:
    /\{%-?\s*highlight\s+(?<args>[\w#+-]*)(?![\w#+-])(?:(?!%\}).){0,500}%\}(?<inner>[\s\S]*?)\{%-?\s*endhighlight\s*-?%\}/dg,
  becomes: asCode,
}

/** What only says "on this site". */
const OWN_ADDRESS: Syntax = {
  pattern:
    /\{\{-?\s*(?:site\.(?:baseurl|url)|["'](?<args>[^"'\n]*)["']\s*\|\s*(?:relative_url|absolute_url|url|prepend:[^{}\n]{0,200}))\s*-?\}\}/dg,
  becomes: ({ written }) => written,
}
const fill = (written: string) => written.replace(OWN_ADDRESS.pattern, '$<args>')

/** The tags that are read whichever generator a text comes from. */
export const TEMPLATE_TAGS: Syntax[] = [
  HUGO_HIGHLIGHT,
  LIQUID_HIGHLIGHT,
  OWN_ADDRESS,
  {
    family: 'hugo',
    pattern:
      /\{\{[<%]\s*(?<closing>\/\s*)?(?<name>\w[\w/.-]{0,99})(?![\w.-])(?<args>[\s\S]{0,2000}?)(?<alone>\/)?[>%]\}\}/dg,
  },
  // Zola: {{ name(a="b") }}, and {% name(a="b") %} … {% end %}.
  { pattern: /\{\{\s*(?<name>\w+)\((?<args>[\s\S]{0,2000}?)\)\s*\}\}/dg },
  {
    family: 'zola',
    endsAlike: true,
    pattern:
      /\{%-?\s*(?:(?<closing>end)|(?!if\(|unless\()(?<name>\w+)\((?<args>(?:[^%]|%(?!\})){0,2000}?)\))\s*-?%\}/dg,
  },
  // A file that is included stands for the tag of its name.
  {
    pattern:
      /\{%-?\s*include\s+["']?(?:[\w-]+\/){0,5}(?<name>[\w-]+)(?![\w-])(?:\.\w+)?["']?(?<args>[\s\S]{0,2000}?)-?%\}/dg,
    fill,
  },
  {
    family: 'liquid',
    pattern: /\{%-?\s*(?=\w)(?<closing>end)?(?<name>\w*(?:-\w+)*)(?!-?\w)(?<args>[\s\S]{0,2000}?)-?%\}/dg,
    fill,
  },
]

export const linkTo = (label: string, url: string): string => `[${linkText(label)}](${destination(url)})`

/** A rule that needs only the arguments. Whatever such a tag holds stays, after it. */
export const byArguments =
  (convert: (args: Arguments) => string | undefined): Rule =>
  (tag) => {
    const converted = convert(parseArguments(tag.written))
    // A variable in an argument has a value that only the old site knew.
    return converted && !converted.includes('{{') ? converted + tag.content() : undefined
  }

const subjectOf = (args: Arguments) =>
  args.id ?? args.videoid ?? args.video_id ?? args.embedid ?? args.src ?? args.url ?? args[0]

/** Embeds become links, because they would load a third party. */
const embed = (label: string, urlOf: (id: string, args: Arguments) => string) =>
  byArguments((args) => {
    const id = subjectOf(args)
    return id && linkTo(args.title ?? label, /^https?:/.test(id) ? id : urlOf(id, args))
  })

const picture = byArguments((args) => {
  const source = args.src ?? args.path ?? args.image_path ?? args.url ?? args[0]
  if (!source) return undefined
  const caption = [args.title, args.caption, args.attr].filter(Boolean).join(' ')
  const width = /^\d+(?:px|%)?$/.test(args.width ?? '') ? `{width=${args.width}}` : ''
  const image = `!${linkTo(args.alt ?? args[1] ?? caption, source)}${width}`
  return `${args.link ? `[${image}](${destination(args.link)})` : image}${caption && `\n\n*${caption}*`}`
})

const recording = byArguments((args) => {
  const source = args.src ?? args.mp4 ?? args.mp3 ?? args.webm ?? args[0]
  return source && `!${linkTo('', source)}`
})

/** The importer finds the post by its name. */
const postByName = byArguments((args) =>
  (args.path ?? args[0])?.replace(/^(?=[^#])/, 'post:').replaceAll(' ', '%20'),
)

/** Each key is one or more names in lower case, with spaces between them. */
export type Table = Record<string, Rule>

export const TAGS: Table = {
  'figure img image picture': picture,
  'video audio': recording,
  youtube: embed('Watch on YouTube', (id) => `https://www.youtube.com/watch?v=${id}`),
  vimeo: embed('Watch on Vimeo', (id) => `https://vimeo.com/${id}`),
  instagram: embed('See on Instagram', (id) => `https://www.instagram.com/p/${id}`),
  'tweet twitter x': embed('See on X', (id, { user = 'i' }) => `https://x.com/${user}/status/${id}`),
  gist: embed(
    'See the gist',
    (id, args) => `https://gist.github.com/${args[1] ? `${args[0]}/${args[1]}` : id}`,
  ),
  iframe: byArguments((args) => {
    const url = subjectOf(args)
    return url && linkTo(args.title ?? url, url)
  }),
  'ref relref post_url': postByName,
  // <Link> is a component, and an ordinary link.
  link: (tag) => (tag.name === 'Link' ? undefined : postByName(tag)),
}

/** Looks a tag up. Of two tables that have its name, the later counts. */
export function ruleOf(...tables: Table[]): Rule {
  const rules = new Map(
    tables
      .flatMap(Object.entries<Rule>)
      .flatMap(([names, rule]) => names.split(' ').map((name) => [name, rule])),
  )
  // Components are called YoutubeEmbed, LiteYouTube, VideoPlayer and so on.
  const keyOf = ({ name }: Tag) =>
    (/youtube|vimeo|tweet|^video(?=player|embed)/i.exec(name)?.[0] ?? name).toLowerCase()
  return (tag) => tag.syntax.becomes?.(tag) ?? (tag.isStray ? undefined : rules.get(keyOf(tag))?.(tag))
}
