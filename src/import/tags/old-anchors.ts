import { Code } from '../../post/code.js'
import { anchorOf } from '../../post/render/anchors.js'
import { headingOf, LEADING_HEADING } from '../../post/source/source.js'

/** Gives each heading the id that it had, if ours differs. It then has both, so links from outside keep working too. */
export function withOldAnchors(markdown: string, oldAnchor: (text: string) => string): string {
  const code = new Code(markdown)
  // With an id, a heading that only repeats the title would be shown.
  const titleEnd = LEADING_HEADING.exec(markdown)?.[0].length ?? 0
  return markdown.replace(/^#{1,6} +(.*[^}\s])[ \t]*$/gm, (line, words, at) => {
    if (at < titleEnd) return line
    const text = headingOf(`# ${words.replace(/<!--.*?-->/g, '')}`) ?? ''
    const id = oldAnchor(text)
    return id === anchorOf(text) || !/^(?!\d+$)[\p{L}\p{N}_-]+$/u.test(id) || code.at(at)
      ? line
      : `${line.replace(/\s+(?:#+\s*)?$|\s+#+$/, '')} {#${id}}`
  })
}
