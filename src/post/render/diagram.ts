/** Mermaid, drawn when publishing. It is shown as an image, in which a browser runs nothing and fetches nothing. */
import { bytesOf, stringOf } from '#base/bytes'
import { loadMermaid } from '#post/libraries/renderers'
import { escapeHtml, oneLine, shorten } from '../text.js'

const MAX_CHARACTERS = 20_000
const STYLE = {
  bg: '#fdfbf6',
  fg: '#221e18',
  line: '#675f52',
  muted: '#675f52',
  font: 'sans-serif',
  padding: 16,
}

export type Draw = (source: string) => string

/** What Mermaid itself accepts, in the narrower form that the library does. */
function tidied(source: string): string {
  const text = source
    .replace(/^\s*---\n[\s\S]*?\n---\n/, '')
    .replace(/^\s*%%.*$/gm, '')
    .trim()
  if (!/^(?:graph|flowchart)\b/.test(text)) return text
  return text
    .replace(/"[^"\n]*"|\[[^\]\n]*\]|\([^)\n]*\)|\{[^}\n]*\}|\|[^|\n]*\||(;)/g, (all, end) =>
      end ? '\n' : all,
    )
    .replace(/^(graph|flowchart)[ \t]*$/m, '$1 TD')
    .replace(/"[^"\n]*"|\[[^\]\n]*\]|(?<=\w)(--+>|---+|-\.+->)/g, (all, arrow) => (arrow ? ` ${arrow}` : all))
}

/** The function throws for what it cannot draw, and otherwise returns an `<img>`. */
export async function loadDiagrams(): Promise<Draw> {
  const { renderMermaidSVG } = await loadMermaid()
  return (source) => {
    if (source.length > MAX_CHARACTERS) throw new Error(`it is over ${MAX_CHARACTERS} characters long`)
    const svg = renderMermaidSVG(tidied(source), STYLE)
      .replace(/@import url\([^)]*\);|\sdata-[\w-]+="[^"]*"/g, '')
      .replace(/\n\s*/g, ' ')
    const [width = 0, height = 0] =
      / width="([\d.]+)" height="([\d.]+)"/.exec(svg)?.slice(1).map(Number) ?? []
    if (!(width >= 1 && height >= 1)) throw new Error('there is nothing to draw')
    const data = stringOf(bytesOf(svg), 'base64')
    const alt = escapeHtml(shorten(oneLine(source), 500))
    return `<img src="data:image/svg+xml;base64,${data}" alt="${alt}" width="${Math.round(width)}" height="${Math.round(height)}">`
  }
}
