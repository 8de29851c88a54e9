/*
 * Every page carries its styles, and each byte past the first chunk is paid for again with each page. So a sheet may mark
 * rules that few pages need, between the comments `only with table .hljs` and `end only`. A page gets those if it has one
 * of these elements, or a class that begins with one of these names.
 */

const SECTION = /\/\* only with ((?:\.?[\w-]+ )+)\*\/([\s\S]*?)\/\* end only \*\//

function signOf(names: string): RegExp {
  const signs = names
    .trim()
    .split(' ')
    .map((name) => (name.startsWith('.') ? `class=["']?(?:[\\w-]+ )*${name.slice(1)}` : `<${name}\\b`))
  return new RegExp(signs.join('|'))
}

export class StyleSheet {
  /** All of it. */
  readonly css: string
  private readonly parts: { css: string; sign?: RegExp }[] = []

  constructor(text: string) {
    const pieces = text.split(SECTION)
    for (let i = 0; i < pieces.length; i += 3) {
      const [always = '', names, rules = ''] = pieces.slice(i, i + 3)
      this.parts.push({ css: squeeze(always) })
      if (names) this.parts.push({ css: squeeze(rules), sign: signOf(names) })
    }
    this.css = this.parts.map(({ css }) => css).join('')
  }

  /** A page that has `css` in it, less the rules that it has no use for. */
  trim(page: string): string {
    const at = page.indexOf(this.css)
    if (at < 0) return page
    const [before, after] = [page.slice(0, at), page.slice(at + this.css.length)]
    const needed = this.parts.filter(({ sign }) => !sign || sign.test(after) || sign.test(before))
    return before + needed.map(({ css }) => css).join('') + after
  }
}

/** Drops comments and the space that CSS never needs. Strings and URLs are matched first, and left alone. */
const squeeze = (css: string) =>
  css
    .replace(/("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|url\([^)]*\))|\/\*[\s\S]*?\*\//g, '$1')
    .replace(
      /("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|url\([^)]*\))|;?\s*(\})\s*|\s*([{;,>])\s*|(:)\s+/g,
      '$1$2$3$4',
    )
    .trim()
