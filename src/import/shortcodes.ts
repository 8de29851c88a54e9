/** The template tags of Hugo, Zola, Jekyll, Eleventy and MDX, as plain Markdown. */
import { convertTag, fence, parseArguments } from '../post/render/template-tags.js'
import { shorten } from '../post/text.js'
import { comment, Placeholders } from './markdown-parts.js'
import type { Note } from './model.js'

export interface Dialect {
  /** Whether `{{ anything }}` is a template's, and whether capitalised tags are components. */
  liquid: boolean
  mdx: boolean
  /** The values of template variables. */
  known: Record<string, unknown>
}

export function convertShortcodes(source: string, { liquid, mdx, known }: Dialect, note: Note): string {
  const placeholders = new Placeholders()
  const unknown = (tag: string) => {
    if (!/^(?:\{\{[<%]\s*\/|\{%-?\s*end|<\/)/.test(tag))
      note(`${shorten(tag.replace(/\s+/g, ' '), 80)} has no equivalent, and is kept as a comment.`)
    return placeholders.keep(comment(placeholders.restore(tag)))
  }
  const convert = (tag: string, name: string, args: string) =>
    convertTag(name, parseArguments(args)) ?? unknown(tag)
  const hidden = (_: string, inner: string) => placeholders.keep(comment(placeholders.restore(inner)))
  const code = (_: string, language = '', text = '') =>
    placeholders.keep(fence(placeholders.restore(text), language))

  let text = source
    .replace(/\{\{([<%])\/\*(.*?)\*\/([>%])\}\}/g, (_, open, inner, close) =>
      placeholders.keep(`{{${open}${inner}${close}}}`),
    )
    .replace(/\{%-?\s*raw\s*-?%\}\n?([\s\S]*?)\{%-?\s*endraw\s*-?%\}/g, (_, inner) =>
      placeholders.keep(inner),
    )
    .replace(
      /\{\{[<%]\s*highlight\s+"?([\w#+-]*).*?[>%]\}\}([\s\S]*?)\{\{[<%]\s*\/highlight\s*[>%]\}\}/g,
      code,
    )
    .replace(/\{%-?\s*highlight\s+([\w#+-]*).*?%\}([\s\S]*?)\{%-?\s*endhighlight\s*-?%\}/g, code)
  text = placeholders
    .keepCode(text)
    // A comment that came into one of these would end it early.
    .replace(/<!--[\s\S]*?-->/g, (own) => placeholders.keep(own))
    .replace(/\{\{[<%]\s*comment\s*[>%]\}\}([\s\S]*?)\{\{[<%]\s*\/\s*comment\s*[>%]\}\}/g, hidden)
    .replace(/\{\{[<%]\s*([\w-]+\.inline)[^}]*(?<!\/)[>%]\}\}[\s\S]*?\{\{[<%]\s*\/\s*\1\s*[>%]\}\}/g, unknown)
    .replace(/\{\{\s*(\w+\.\w+)\s*\}\}/g, (tag, name) =>
      typeof known[name] === 'string' ? known[name] : tag,
    )
    .replace(/\{%-?\s*comment\s*-?%\}([\s\S]*?)\{%-?\s*endcomment\s*-?%\}/g, hidden)
    .replace(/\{\{-?\s*site\.(?:baseurl|url)\s*-?\}\}/g, '')
    .replace(
      /\{\{-?\s*["']([^"']*)["']\s*\|\s*(?:relative_url|absolute_url|url|prepend:[^}]*?)\s*-?\}\}/g,
      '$1',
    )
    .replace(/\{\{[<%]\s*(\/?\s*[\w/.-]+)([\s\S]{0,2000}?)\/?[>%]\}\}/g, convert)
    .replace(/\{\{\s*(\w+)\(([\s\S]{0,2000}?)\)\s*\}\}/g, convert)
    .replace(/\{%-?\s*include\s+["']?([\w-]+)(?:\.\w+)?["']?([\s\S]{0,2000}?)-?%\}/g, convert)
    .replace(/\{%-?\s*(\w+)([\s\S]{0,2000}?)-?%\}/g, convert)
    // Zola's links between posts.
    .replace(/\]\(@\//g, '](post:')
  if (liquid) text = text.replace(/\{\{[^{}\n]*\}\}|\{:[^{}\n]*\}/g, unknown)
  if (mdx) {
    const imported = new Map(
      [...text.matchAll(/^import (\w+) from ['"](.+\.\w+)['"]/gm)].map(([, name, path]) => [name, path]),
    )
    text = text
      .replace(/^import\s[^\n]*?(?:\{[^}]*\}[^\n]*?)?['"][^'"\n]+['"];?[ \t]*\n/gm, '')
      .replace(/^export\s[\s\S]*?(?=\n\n|(?![\s\S]))|\{\/\*[\s\S]*?\*\/\}/gm, unknown)
      .replace(/(?<=\bsrc=)\{(\w+)(?:\.src)?\}/g, (all, name) =>
        imported.has(name) ? `"${imported.get(name)}"` : all,
      )
      // What a component holds is indented in MDX, where Markdown would take it for code.
      .replace(
        /^(<([A-Z][\w.]*)[^>]*>)\n([\s\S]*?)\n(<\/\2>)/gm,
        (_, open, _name, inner, close) => `${open}\n\n${inner.replace(/^ {1,4}/gm, '')}\n\n${close}`,
      )
      .replace(/<(\/?[A-Z][\w.]*)((?:[^<>{}]|\{[^{}]*(?:\{[^{}]*\}[^{}]*)?\}){0,2000}?)\/?>/g, convert)
  }
  return placeholders.restore(text)
}
