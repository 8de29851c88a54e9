/** The one list of the ways to write a comment, for publishing and for the import. */

export interface Syntax {
  /** Patterns. In `close`, `$1` stands for the tag's name. */
  open: string
  close: string
  /** With no end, the opening is ordinary text, as in `{# of items}`. */
  mayBeText?: boolean
  /** Each theme gives such a tag its own meaning: `{{< secret >}}` may hide a note, or fold away a spoiler. */
  isGuess?: boolean
}

const shortcode = (names: string): Syntax => ({
  open: String.raw`\{\{[<%]\s*(${names})(?![\w-])[^{}]{0,200}(?<!/[>%])\}\}`,
  close: String.raw`\{\{[<%]\s*/\s*$1\s*[>%]\}\}`,
})
const liquidTag = (names: string): Syntax => ({
  open: String.raw`\{%-?\s*(${names})\b[^{}]{0,200}\}`,
  close: String.raw`\{%-?\s*end$1\s*-?%\}`,
})
const HIDING = 'todo|fixme|hidden|hide|private|secret|draft|internal'

export const SYNTAXES = {
  html: { open: '<!--', close: '--!?>' },
  obsidian: { open: '%%', close: '%%' },
  /** `[//]: # (note)`: a link definition that is only there to hold text. */
  definition: {
    open: String.raw`\[(?<=^[ \t>]{0,40}\[)(?://|[Cc]omment|COMMENT|_)\]: *(?:#|<>)(?=[\s("'])`,
    close: '$',
  },
  tera: { open: String.raw`\{#(?=-?\s)`, close: String.raw`#\}`, mayBeText: true },
  /** MDX has one brace, and Hugo two. `{/*.js,/lib}` is a glob. */
  slashStar: { open: String.raw`\{\{?-? ?/\*(?![.,/])`, close: String.raw`\*/ ?-?\}\}?` },
  liquid: liquidTag('comment'),
  hugo: shortcode('comment'),
  kramdown: { open: String.raw`\{::comment\}`, close: String.raw`\{:/(?:comment)?\}` },
  hidingLiquid: { ...liquidTag(HIDING), mayBeText: true, isGuess: true },
  hidingHugo: { ...shortcode(HIDING), mayBeText: true, isGuess: true },
} satisfies Record<string, Syntax>

/** Every opening has one of these, which is far quicker to look for. */
export const MAY_HAVE_COMMENTS = /<!--|%%|\{(?:[%#]|\{<|::|-? ?\/\*)|\]: *[#<]/

/** Where a summary ends, in Hugo, Zola, Hexo, Jekyll and Docusaurus. */
export const MORE_MARKER =
  /<!--\s*(?:more|truncate|break|excerpt|(?:end[-_ ]?(?:of[-_ ])?excerpt)|excerpt[-_ ]end|read[-_ ]?more)\s*-->/i

/** Replaces each comment of one syntax, in code too. It ends at the first closing, as it does for its own engine. */
export function replaceComments(
  text: string,
  { open, close }: Syntax,
  replace: (comment: string, inner: string, at: number) => string,
): string {
  const pattern = new RegExp(`${open}(?<inner>[^]*?)${close.replace('$1', '\\1')}`, 'gm')
  return text.replace(pattern, (comment, ...rest) => replace(comment, rest.at(-1).inner, rest.at(-3)))
}

/** Keeps what could not be converted in the file, and off the page. */
export const comment = (text: string): string =>
  `<!-- ${text.replace(/-(?=-)/g, '- ').replace(/\n\s*/g, ' ')} -->`
