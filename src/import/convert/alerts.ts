/** The boxes that themes call admonitions, notices, callouts or asides, as GitHub's alerts. */
import { parseArguments } from '../../post/render/template-tags.js'

const TYPES = {
  TIP: 'tip hint success check',
  IMPORTANT: 'important',
  WARNING: 'warning warn attention',
  CAUTION: 'caution danger error failure bug',
  NOTE: 'note info default primary abstract question example quote',
}
const NAME = `admonition|notice|alert|callout|aside|hint|note|tip|info|warning|caution|danger|important`

/** Each has the indent, the name, the arguments and the text. */
const BOXES = [
  `\\{\\{[<%]\\s*(${NAME})\\b([^\\n]*?)[>%]\\}\\}([\\s\\S]*?)\\{\\{[<%]\\s*/\\s*\\2\\s*[>%]\\}\\}`,
  `\\{%-?\\s*(${NAME})\\b([^\\n]*?)-?%\\}([\\s\\S]*?)\\{%-?\\s*end(?:\\2)?\\s*-?%\\}`,
  `<(${NAME})\\b([^>]*)>([\\s\\S]*?)</\\2>`,
].map((pattern) => new RegExp(`(^[ \\t]+)?${pattern}`, 'gim'))
/** MkDocs. */
const INDENTED = /^()!!! +(\w+)(?: +(".*"))?\n((?:\n*(?: {4}|\t).*)+)/gm

/** A quote with a class of kramdown's, as the Chirpy and Just the Docs themes have them. */
const CLASSED = /^((?:>.*\n)+)\{: *\.(?:prompt-|notice--|alert-)?(\w+) *\}/gm

const typeOf = (word = '') =>
  Object.entries(TYPES).find(([, words]) => words.split(' ').includes(word.toLowerCase()))?.[0]

/** `restore` puts back what was taken out of the text, since each of its lines needs the mark of a quote. */
export function withAlerts(markdown: string, restore: (text: string) => string): string {
  const alert = (_: string, indent = '', name: string, written = '', inner: string) => {
    const args = parseArguments(written.replace(/^\s*\(|\)\s*$/g, ''))
    const unnamed = Object.keys(args).flatMap((key) => (/^\d/.test(key) ? (args[key] ?? []) : []))
    const type =
      [args.type, args.style, args.variant, args.color, unnamed[0], name].map(typeOf).find(Boolean) ?? 'NOTE'
    const title =
      args.title ??
      args.header ??
      unnamed.filter((word) => !typeOf(word) && !/^(?:true|false|no-icon)$/.test(word)).join(' ')
    const lines = restore(inner)
      .replace(/^[ \t]*\n|\s+$/g, '')
      .split('\n')
    const margin = Math.min(...lines.flatMap((line) => (line.trim() ? line.search(/\S/) : [])))
    return `\n${[`[!${type}] ${title}`, ...lines.map((line) => line.slice(margin))].map((line) => `${indent}> ${line}`.trimEnd()).join('\n')}\n\n`
  }
  return (
    [...BOXES, INDENTED]
      .reduce((text, box) => text.replace(box, alert), markdown)
      .replace(CLASSED, (all, quote, name) => (typeOf(name) ? `> [!${typeOf(name)}]\n${quote}` : all))
      // Publishing reads these itself, once they are apart from the text before them and have no attributes.
      .replace(/(?<=\S\n)(?=:{3,}[a-z])/g, '\n')
      .replace(/^([ \t]*:{3,}[a-z]+(?:\[.*\])?)\{[^{}\n]*\}[ \t]*$/gm, (all, start) =>
        all.includes('title=') ? all : start,
      )
  )
}

/** Obsidian's Admonition plugin writes them as code. */
export const withoutAlertFences = (markdown: string): string =>
  markdown.replace(
    /^(`{3,})ad-(\w+)\n(?:title: *(.*)\n)?(?:(?:collapse|icon|color):.*\n)*([\s\S]*?)\n\1$/gm,
    (_, _fence, name, title = '', inner) =>
      `[!${typeOf(name) ?? 'NOTE'}] ${title}`.trimEnd().concat('\n', inner).replace(/^/gm, '> '),
  )
