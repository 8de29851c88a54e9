/** A table with merged cells or a caption is HTML in the file. It is shown as a table, and its cells' words can be changed. */
import { WidgetType } from '@codemirror/view'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { ACTIONS } from '../edits/actions.js'
import { Button, Form } from '../parts/controls.js'
import type { TextView } from './text-view.js'

const SHOWN =
  /^(?:table|caption|t(?:head|body|foot|[rhd])|p|br|strong|b|em|i|code|pre|del|s|su[bp]|[ou]l|li)$/
const CELL = /(<(t[hd]|caption)\b[^>]*>)([\s\S]*?)(?=<\/\2>)/gi

/** In a document of its own, which runs and fetches nothing. */
const parsed = (html: string) => new DOMParser().parseFromString(html, 'text/html').body

function copyOf(node: Node): Node {
  if (!(node instanceof Element))
    return document.createTextNode(node.nodeType === Node.TEXT_NODE ? (node.textContent ?? '') : '')
  const copy = document.createElement(SHOWN.test(node.localName) ? node.localName : 'span')
  for (const name of ['colspan', 'rowspan'])
    if (node.hasAttribute(name)) copy.setAttribute(name, node.getAttribute(name) ?? '')
  if (node.localName === 'a') copy.className = 'md-a'
  copy.append(...[...node.childNodes].map(copyOf))
  return copy
}

export class HtmlTable extends WidgetType {
  constructor(private readonly html: string) {
    super()
  }

  override eq = ({ html }: HtmlTable): boolean => html === this.html
  override ignoreEvent = () => false
  override toDOM = (): HTMLElement =>
    Object.assign(copyOf(parsed(this.html)) as HTMLElement, { className: 'md-html' })
}

/** Which of its table's cells an element is in. */
export const cellNumberOf = (part?: Element): number =>
  [...(part?.closest('.md-html')?.querySelectorAll('caption, th, td') ?? [])].findIndex((cell) =>
    cell.contains(part ?? null),
  )

export function CellForm({ text, html, cell }: { text: TextView; html: string; cell: number }) {
  const input = useRef<HTMLInputElement>(null)
  const written = [...html.matchAll(CELL)][cell]?.[3]
  useLayoutEffect(() => input.current?.focus(), [])
  const change = (words: string) =>
    text.act((edit) => {
      let number = 0
      const escaped = words.replaceAll('&', '&amp;').replaceAll('<', '&lt;')
      edit.change(edit.from.index, {
        text: edit.block.text.replace(CELL, (all, tag) => (number++ === cell ? tag + escaped : all)),
      })
    }, 'input.type.field')
  return (
    <Form class="panel" onSubmit={() => text.view.focus()}>
      {written !== undefined && (
        <input
          ref={input}
          dir="auto"
          aria-label="Words in the cell"
          defaultValue={parsed(written).textContent}
          onInput={({ currentTarget }) => change(currentTarget.value)}
        />
      )}
      <Button kind="quiet" onClick={() => [text.act(ACTIONS.delete), text.view.focus()]}>
        Delete table
      </Button>
      <Button>Done</Button>
    </Form>
  )
}
