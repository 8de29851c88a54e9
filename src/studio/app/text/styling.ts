/** Shows Markdown as what it means. Its marks are there to edit only where the cursor is. Only visible lines are looked at. */
import { HighlightStyle, syntaxHighlighting, syntaxTree } from '@codemirror/language'
import type { Range } from '@codemirror/state'
import {
  Decoration,
  type DecorationSet,
  EditorView,
  ViewPlugin,
  type ViewUpdate,
  WidgetType,
} from '@codemirror/view'
import type { SyntaxNode } from '@lezer/common'
import { tags } from '@lezer/highlight'
import { type Place, pictureUrl } from '../parts/api.js'

const HIGHLIGHTS = HighlightStyle.define([
  { tag: tags.strong, class: 'md-strong' },
  { tag: tags.emphasis, class: 'md-em' },
  { tag: tags.strikethrough, class: 'md-strike' },
  { tag: tags.monospace, class: 'md-mono' },
  { tag: [tags.link, tags.url], class: 'md-link' },
  {
    tag: [tags.processingInstruction, tags.contentSeparator, tags.labelName, tags.comment],
    class: 'md-mark',
  },
])

const BLOCKS = new Map(
  Object.entries({
    'md-h2': 'ATXHeading1 ATXHeading2 SetextHeading1 SetextHeading2',
    'md-h3': 'ATXHeading3 ATXHeading4 ATXHeading5 ATXHeading6',
    'md-quote': 'Blockquote',
    'md-code': 'FencedCode CodeBlock Table',
  }).flatMap(([look, names]) => names.split(' ').map((name) => [name, Decoration.line({ class: look })])),
)
const HIDDEN = Decoration.replace({})
const OWN_DIRECTION = Decoration.line({ attributes: { dir: 'auto' } })

class Picture extends WidgetType {
  constructor(
    readonly src: string,
    readonly alt: string,
  ) {
    super()
  }

  override eq({ src, alt }: Picture): boolean {
    return src === this.src && alt === this.alt
  }

  override toDOM(view: EditorView): HTMLElement {
    const image = Object.assign(new Image(), { src: this.src, alt: this.alt })
    const figure = Object.assign(document.createElement('span'), { className: 'md-picture' })
    image.onload = () => view.requestMeasure()
    image.onerror = () => figure.replaceChildren('This picture is not in the folder.')
    figure.append(image)
    return figure
  }

  /** So that typing a description does not load the picture again. */
  override updateDOM(figure: HTMLElement): boolean {
    const image = figure.querySelector('img')
    if (image?.getAttribute('src') !== this.src) return false
    image.alt = this.alt
    return true
  }

  override ignoreEvent = () => false
}

class Bullet extends WidgetType {
  override toDOM = () =>
    Object.assign(document.createElement('span'), { className: 'md-bullet', textContent: '•' })
}
const BULLET = Decoration.replace({ widget: new Bullet() })

function decorate(view: EditorView, place: Place): DecorationSet {
  const { doc, selection } = view.state
  const found: Range<Decoration>[] = []
  // A post opens with the cursor at its very start.
  const cursors = view.hasFocus && selection.main.to > 0 ? selection.ranges : []
  const isAt = ({ from, to }: { from: number; to: number }) =>
    cursors.some((range) => range.from <= to && range.to >= from)
  const hide = (from: number, to: number, by = HIDDEN) =>
    from < to && to <= doc.lineAt(from).to && found.push(by.range(from, to))
  const eachLine = (from: number, to: number, decoration: Decoration) => {
    for (let at = doc.lineAt(from).from; at <= to && at <= doc.length; at = doc.lineAt(at).to + 1)
      found.push(decoration.range(at))
  }

  function linkOrPicture(node: SyntaxNode): void {
    const [url, [open, close]] = [node.getChildren('URL').at(-1), node.getChildren('LinkMark')]
    if (!url || !open || !close || url.from < close.to) return
    const href = doc.sliceString(url.from, url.to).replace(/^<|>$/g, '')
    // One on another site is not fetched, since that would tell a third party.
    if (
      node.name === 'Image' &&
      !/^(?:[a-z][\w+.-]*:|\/\/)|\.(?:mp[34]|m4[av]|mov|webm|og[gv]|wav|pdf)$/i.test(href)
    ) {
      const widget = new Picture(pictureUrl(place, href), doc.sliceString(open.to, close.from))
      found.push(Decoration.widget({ widget, side: 1 }).range(node.to))
      if (!isAt(node)) hide(node.from, node.to)
    } else if (!isAt(node) && open.to < close.from) {
      hide(node.from, open.to)
      hide(close.from, node.to)
    }
  }

  for (const { from, to } of view.visibleRanges) {
    eachLine(from, to, OWN_DIRECTION)
    syntaxTree(view.state).iterate({
      from,
      to,
      enter(met) {
        const { name } = met
        const isFormula = name === 'Paragraph' && doc.sliceString(met.from, met.from + 2) === '$$'
        const look = BLOCKS.get(isFormula ? 'CodeBlock' : name)
        if (look) eachLine(Math.max(from, met.from), Math.min(to, met.to), look)
        if (isFormula) return false
        if (name === 'Link' || name === 'Image') linkOrPicture(met.node)
        if (name === 'LinkMark' || !(name.endsWith('Mark') || name === 'Escape')) return
        const { node } = met
        const { parent } = node
        if (!parent) return
        const isStart = name === 'QuoteMark' || (name === 'HeaderMark' && parent.name.startsWith('ATX'))
        const isSpan =
          /^(?:Emphasis|Strikethrough)Mark$/.test(name) ||
          (name === 'CodeMark' && parent.name === 'InlineCode')
        if (isStart && !isAt(doc.lineAt(node.from)))
          hide(node.from, node.to + Number(doc.sliceString(node.to, node.to + 1) === ' '))
        if (isSpan && !isAt(parent)) hide(node.from, node.to)
        // In a formula a backslash is no escape.
        if (name === 'Escape' && !isAt(node) && !/(?<!\\)\$/.test(doc.lineAt(node.from).text))
          hide(node.from, node.from + 1)
        if (name === 'ListMark' && parent.parent?.name === 'BulletList' && !isAt(node))
          hide(node.from, node.to, BULLET)
      },
    })
  }
  return Decoration.set(found, true)
}

export function styling(place: Place) {
  const plugin = ViewPlugin.define(
    (view) => ({
      decorations: decorate(view, place),
      update(update: ViewUpdate) {
        // Changing the text around an input method's unfinished word would end it.
        if (update.view.composing) this.decorations = this.decorations.map(update.changes)
        else if (
          update.docChanged ||
          update.viewportChanged ||
          update.selectionSet ||
          update.focusChanged ||
          syntaxTree(update.state) !== syntaxTree(update.startState)
        )
          this.decorations = decorate(update.view, place)
      },
    }),
    { decorations: ({ decorations }) => decorations },
  )
  return [plugin, syntaxHighlighting(HIGHLIGHTS), EditorView.perLineTextDirection.of(true)]
}
