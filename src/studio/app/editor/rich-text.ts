/** Pasted HTML as Markdown. It is parsed in a document of its own, which runs nothing and fetches nothing. */
import TurndownService from 'turndown'

const turndown = new TurndownService({
  headingStyle: 'atx',
  codeBlockStyle: 'fenced',
  bulletListMarker: '-',
  emDelimiter: '*',
  hr: '***',
})
const escapeMarks = turndown.escape.bind(turndown)
turndown.escape = (text) =>
  escapeMarks(text).replace(/<(?=[a-z/!])|&(?=#?\w+;)|[$~]|(?<=%)%|(?<==)=|(?<=\{)[%#{]/gi, '\\$&')

turndown.remove(['script', 'style', 'title', 'noscript', 'template', 'button'])
turndown.addRule('strike', { filter: ['del', 's'], replacement: (text) => text && `~~${text}~~` })
turndown.addRule('raised', {
  filter: ['sup', 'sub'],
  replacement: (text, { localName }) => text && `<${localName}>${text}</${localName}>`,
})
turndown.addRule('item', {
  filter: 'li',
  replacement(text, item) {
    const list = item.parentElement
    const mark =
      list?.nodeName === 'OL'
        ? `${Number(list.getAttribute('start') ?? 1) + [...list.children].indexOf(item)}. `
        : '- '
    return `${mark}${text.trim().replace(/\n(?=.)/g, `\n${' '.repeat(mark.length)}`)}\n`
  },
})
turndown.addRule('table', {
  filter: 'table',
  replacement(_, table) {
    const cellOf = (cell: HTMLElement) =>
      turndown
        .turndown(cell)
        .replace(/\s*\n\s*/g, ' ')
        .replaceAll('|', '\\|')
    const [head = [], ...rows] = [...(table as HTMLTableElement).rows].map(({ cells }) =>
      [...cells].map(cellOf),
    )
    const width = Math.max(head.length, ...rows.map(({ length }) => length))
    const line = (cells: string[]) =>
      `| ${Array.from({ length: width }, (_, i) => cells[i] ?? '').join(' | ')} |`
    return `\n\n${[head, new Array<string>(width).fill('---'), ...rows].map(line).join('\n')}\n\n`
  },
})

/** Google Docs and Word say it in styles, and the first puts everything in a `<b>` that is not bold. */
function withTagsForStyles(body: HTMLElement): void {
  for (const element of body.querySelectorAll<HTMLElement>('[style], [hidden]')) {
    const style = element.getAttribute('style') ?? ''
    const wrap = (tag: string) => element.append(wrapped(tag, element))
    if (element.hidden || /display:\s*none/.test(style)) element.remove()
    else if (element.nodeName === 'B' && /font-weight:\s*(?:normal|400)/.test(style))
      element.replaceWith(...element.childNodes)
    else if (element.nodeName === 'SPAN') {
      if (
        /font-weight:\s*(?:bold|[6-9]00)/.test(style) &&
        !element.closest('b, strong, h1, h2, h3, h4, h5, h6')
      )
        wrap('strong')
      if (/font-style:\s*italic/.test(style) && !element.closest('i, em')) wrap('em')
      const [, place] = /vertical-align:\s*(sup|sub)/.exec(style) ?? []
      if (place) wrap(place)
      if (/line-through/.test(style)) wrap('del')
    }
  }
  for (const block of body.querySelectorAll('pre'))
    if (!block.querySelector('code')) block.append(wrapped('code', block))
}

function wrapped(tag: string, element: Element): HTMLElement {
  const wrapper = element.ownerDocument.createElement(tag)
  wrapper.append(...element.childNodes)
  return wrapper
}

/** Pictures that came inside the HTML are named `pasted:<n>` in the text. `undefined` if the plain text says as much. */
export function fromRichText(html: string): { markdown: string; pictures: File[] } | undefined {
  const { body } = new DOMParser().parseFromString(html, 'text/html')
  withTagsForStyles(body)
  // A code editor's colours are no formatting.
  const isCode = /white-space:\s*pre;/.test(body.querySelector(':scope > div')?.getAttribute('style') ?? '')
  if (
    isCode ||
    !body.querySelector(
      'p, a, sup, sub, b, strong, i, em, s, del, code, li, img, table, blockquote, h1, h2, h3, h4, h5, h6',
    )
  )
    return undefined
  const pictures: File[] = []
  for (const image of body.querySelectorAll('img')) {
    const data = /^data:image\/[\w+]+;base64,([\w+/]+=*)$/.exec(image.getAttribute('src') ?? '')?.[1]
    const file = data && new File([Uint8Array.from(atob(data), (byte) => byte.charCodeAt(0))], 'picture')
    if (file) image.setAttribute('src', `pasted:${pictures.push(file) - 1}`)
  }
  return { markdown: turndown.turndown(body), pictures }
}
