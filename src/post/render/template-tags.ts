/** The template tags of Hugo, Zola, Jekyll and Eleventy that have an equivalent in Markdown. */

import { Code } from '../code.js'
import type { Listener } from './body.js'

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

const linkTo = (label: string, url: string) => `[${linkText(label)}](${destination(url)})`

/** Embeds become links, because they would load a third party. `undefined` for a tag that we do not know. */
export function convertTag(name: string, args: Arguments): string | undefined {
  const first = args.id ?? args.videoid ?? args.video_id ?? args.embedid ?? args.src ?? args.url ?? args[0]
  const onSite = (label: string, base: string, path = first) =>
    path && linkTo(args.title ?? label, /^https?:/.test(path) ? path : base + path)
  // Components are called YoutubeEmbed, LiteYouTube, VideoPlayer and so on.
  switch (/youtube|vimeo|tweet|^video(?=player|embed)/i.exec(name)?.[0].toLowerCase() ?? name.toLowerCase()) {
    case 'figure':
    case 'img':
    case 'image':
    case 'picture': {
      const source = args.src ?? args.path ?? args.image_path ?? args.url ?? args[0]
      const caption = [args.title, args.caption, args.attr].filter(Boolean).join(' ')
      const width = /^\d+(?:px|%)?$/.test(args.width ?? '') ? `{width=${args.width}}` : ''
      const image = source && `!${linkTo(args.alt ?? args[1] ?? caption, source)}${width}`
      return (
        image &&
        `${args.link ? `[${image}](${destination(args.link)})` : image}${caption && `\n\n*${caption}*`}`
      )
    }
    case 'youtube':
      return onSite('Watch on YouTube', 'https://www.youtube.com/watch?v=')
    case 'vimeo':
      return onSite('Watch on Vimeo', 'https://vimeo.com/')
    case 'instagram':
      return onSite('See on Instagram', 'https://www.instagram.com/p/')
    case 'tweet':
    case 'twitter':
    case 'x':
      return onSite('See on X', `https://x.com/${args.user ?? 'i'}/status/`)
    case 'iframe':
      return first && linkTo(args.title ?? first, first)
    case 'gist':
      return onSite('See the gist', 'https://gist.github.com/', args[1] ? `${args[0]}/${args[1]}` : first)
    case 'video':
    case 'audio': {
      const source = args.src ?? args.mp4 ?? args.mp3 ?? args.webm ?? args[0]
      return source && `!${linkTo('', source)}`
    }
    case 'ref':
    case 'relref':
    case 'post_url':
    case 'link': {
      // The importer finds the post by its name.
      const target = args.path ?? args[0]
      return target && name !== 'Link'
        ? target.replace(/^(?=[^#])/, 'post:').replaceAll(' ', '%20')
        : undefined
    }
    default:
      return undefined
  }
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

const BLOCK =
  /\{\{[<%]\s*highlight\s+"?([\w#+-]*).*?[>%]\}\}([\s\S]*?)\{\{[<%]\s*\/highlight\s*[>%]\}\}|\{%-?\s*highlight\s+([\w#+-]*).*?%\}([\s\S]*?)\{%-?\s*endhighlight\s*-?%\}/y
const TAG =
  /\{\{[<%]\s*(\/?\s*[\w/.-]+)([\s\S]{0,2000}?)\/?[>%]\}\}|\{\{\s*(\w+)\(([\s\S]{0,2000}?)\)\s*\}\}|\{%-?\s*(?:include\s+["']?)?([\w-]+)(?:\.\w+["']?)?([\s\S]{0,2000}?)-?%\}|\{\{-?\s*((?:page|site)\.\w+)([^{}\n]*)\}\}/y
/** What only says "the site's own address", or "no tags in here". */
const IDLE =
  /\{\{-?\s*site\.(?:baseurl|url)\s*-?\}\}|\{%-?\s*(?:end)?raw\s*-?%\}|\{\{-?\s*["']([^"'\n]*)["']\s*\|\s*(?:relative|absolute)_url\s*-?\}\}/y

/** For a post that was dropped into content/ as it is. A tag that we do not know may be prose, so it stays. */
export function withoutTemplateTags(markdown: string, listener: Listener): string {
  if (!/\{[{%]/.test(markdown)) return markdown
  let [text, done] = ['', 0]
  const code = new Code(markdown)
  for (const { index } of markdown.matchAll(/(?<!\\)\{[{%]/g)) {
    if (index < done) continue
    const [block, idle, tag] = [BLOCK, IDLE, TAG].map((pattern) =>
      Object.assign(pattern, { lastIndex: index }).exec(markdown),
    )
    const raw = (block ?? idle ?? tag)?.[0]
    if (!raw || code.at(index)) continue
    const [name = '', written = ''] = tag?.slice(1).filter((part) => part !== undefined) ?? []
    const converted = block
      ? fence(block[2] ?? block[4] ?? '', block[1] ?? block[3])
      : idle
        ? (idle[1] ?? '')
        : convertTag(name, parseArguments(written))?.replace(/^post:\/?/, '')
    if (converted === undefined && !/^(?:\/|end)/.test(name)) listener.notice('templateTag', raw)
    if (converted === undefined) continue
    text += markdown.slice(done, index) + converted
    done = index + raw.length
  }
  return text + markdown.slice(done)
}
