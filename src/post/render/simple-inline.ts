/** Ordinary prose, straight to the HTML that marked would make of it. */

/** Where something other than text may begin: markup, math, an entity, a bare link or a line break. */
const SPECIAL = /[\\<>[`*~_$@&"']|:\/\/| {2}\n|\n[ \t]|www\./gi
const ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}
const escaped = (text: string) => text.replace(/[&<>"']/g, (found) => ESCAPES[found] as string)

const CODE = /`([^\s`\\](?:[^\n`\\]*[^\s`\\])?)`/.source
const LABEL = /(?!\^)((?:[^\\<[\]`*~_$@&\n]|(?<=[a-zA-Z\d])_(?=[a-zA-Z\d]))+)/.source
const LINK = `\\[(?:${CODE}|${LABEL})\\]\\(([\\w./:#?=%+,-]+)\\)`

const sticky = (source: string) => new RegExp(source, 'y')
const SPANS = {
  code: sticky(`${CODE}(?!\`)`),
  link: sticky(`(?<![!\\]])${LINK}`),
  /** As in `[[a](b)]`, which cannot be a reference. */
  bracket: sticky(`(?<![!\\]])\\[(?=${LINK}\\](?![([]))`),
  // Each stands apart, so that there is no doubt which side of its words a mark is on.
  stars: /(?<![^ \n(])(\*\*?)([^\s*](?:[^*\n]*[^\s*])?)\1(?![^ \n.,;:!?)])/y,
  lines: /(?<![^ \n(])(__?)([^\s_](?:[^_\n]*[^\s_])?)\1(?![^ \n.,;:!?)])/y,
  /** `\(` and `\[` may begin math. */
  escape: /\\([*_#<>\]`~|.!-]|\[(?=\[))/y,
  break: /\\\n(?=\S)/y,
  url: /(?<![^ \n])https?:\/\/[a-z\d][\w./#?=%+-]*[a-zA-Z\d/](?=[.,]?(?:[ \n]|$))/y,
  literal: /[>"']|&(?!#|\w+;)|(?<=[a-zA-Z\d])_(?=[a-zA-Z\d])|(?<![^ \n(])@/y,
}

function matchAt(pattern: RegExp, src: string, at: number) {
  pattern.lastIndex = at
  return pattern.exec(src)
}

/** What was written and its HTML, for whatever begins at a special character. */
function spanAt(src: string, at: number): [raw: string, html: string] | undefined {
  switch (src[at]) {
    case '[': {
      const link = matchAt(SPANS.link, src, at)
      if (!link) return matchAt(SPANS.bracket, src, at) ? ['[', '['] : undefined
      const label = link[1] ? `<code>${escaped(link[1])}</code>` : escaped(link[2] as string)
      return [link[0], `<a href="${link[3]}">${label}</a>`]
    }
    case '`': {
      const code = matchAt(SPANS.code, src, at)
      return code ? [code[0], `<code>${escaped(code[1] as string)}</code>`] : undefined
    }
    case '\\': {
      const found = matchAt(SPANS.escape, src, at) ?? matchAt(SPANS.break, src, at)
      return found ? [found[0], found[1] ? escaped(found[1]) : '<br>'] : undefined
    }
    case 'h': {
      const url = matchAt(SPANS.url, src, at)?.[0]
      return url ? [url, `<a href="${url}">${url}</a>`] : undefined
    }
  }
  const literal = matchAt(SPANS.literal, src, at)?.[0]
  if (literal) return [literal, escaped(literal)]
  const emphasis = matchAt(src[at] === '*' ? SPANS.stars : SPANS.lines, src, at)
  const inner = emphasis && simpleInline(emphasis[2] as string)
  const tag = emphasis?.[1]?.length === 2 ? 'strong' : 'em'
  return inner ? [emphasis[0], `<${tag}>${inner}</${tag}>`] : undefined
}

/** `undefined` for anything but text with plain emphasis, code and links. That is left to marked. */
export function simpleInline(src: string): string | undefined {
  let html = ''
  for (let at = 0; ; ) {
    SPECIAL.lastIndex = at
    if (!SPECIAL.test(src)) return html + src.slice(at)
    let start = SPECIAL.lastIndex - 1
    if (src[start] === '/') start -= src[start - 3] === 's' ? 7 : 6
    const span = start >= at && spanAt(src, start)
    if (!span) return undefined
    html += src.slice(at, start) + span[1]
    at = start + span[0].length
  }
}
