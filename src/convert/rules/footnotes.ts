/** Links within a page. Those that are footnotes become ours, and the others keep what they lead to. */

import type { Element, ParentNode } from 'domhandler'
import { appendChild, prepend, prependChild, prevElementSibling, removeElement } from 'domutils'
import { decodeLink } from '../../post/links.js'
import { all, closest, h, is, one, replace, unwrap, wordsIn } from './dom.js'

const HEADINGS = 'h1, h2, h3, h4, h5, h6'
const MARK = /^[[(]?(?:\d{1,3}|[*†‡]{1,3}|[ivx]{1,5}|[a-z])[\])]?$/i
const WAY_BACK = /^[[(]?(?:\d{1,3}|[*†‡]{1,3}|[ivx]{1,5}|[a-z]|[↩↑^⤴↵\p{VS}\s\d]*|back|return)[\])]?\.?$/iu
const NOTE_NAME = /f(?:oot)?n|ftn|note|edn|cite/i

const fragmentOf = ({ attribs: { href = '' } }: Element) => decodeLink(/#(.+)/s.exec(href)?.[1] ?? '')

function targetsIn(root: ParentNode): Map<string, Element> {
  const named = all(root, '[id], a[name]').flatMap((element) =>
    [element.attribs.id, element.attribs.name].flatMap((id) => (id ? [[id, element] as const] : [])),
  )
  return new Map(named.toReversed())
}

/** The element that has all of a note and no other. An anchor stands at its start. */
function noteAt(target: Element): Element | undefined {
  if (is(target, 'li, p, div, aside, dd') && wordsIn(target) !== '') return target
  const box = closest(
    target,
    'li, .footnote, [style*="mso-element:footnote"], [style*="mso-element:endnote"]',
  )
  const note = (box !== target && box) || closest(target, 'p, div')
  return note && wordsIn(note).replace(/^[[(]/, '').startsWith(wordsIn(target).replace(/^[[(]/, ''))
    ? note
    : undefined
}

const isEmpty = (element: Element) =>
  wordsIn(element) === '' && !one(element, 'img, x-ref, x-tex, iframe, x-kept')

/** Takes the note out, and with the last one the list and the rule above it. */
function takeOut(note: Element): void {
  let gone = note
  while (
    is(gone.parent, ':not(body)') &&
    (gone.parent as Element).children.every(
      (each) => each === gone || (is(each, '*') ? isEmpty(each as Element) : wordsIn(each) === ''),
    )
  )
    gone = gone.parent as Element
  const before = prevElementSibling(gone)
  if (before?.name === 'hr') removeElement(before)
  removeElement(gone)
}

/** Each mark becomes an `x-ref`, and each note an `x-note` at the end. */
export function gatherFootnotes(root: ParentNode): void {
  const targets = targetsIn(root)
  const links = all(root, 'a[href*="#"]')
  const order = new Map(links.length > 0 ? all(root, '*').map((element, i) => [element, i]) : [])
  const marks = links.flatMap((mark) => {
    const target = MARK.test(wordsIn(mark)) ? targets.get(fragmentOf(mark)) : undefined
    const note = target && noteAt(target)
    if (!note || one(note, HEADINGS) || (order.get(note) ?? 0) < (order.get(mark) ?? 0)) return []
    const isMarked =
      closest(mark, 'sup') || one(mark, 'sup') || NOTE_NAME.test(`${fragmentOf(mark)} ${mark.attribs.class}`)
    return isMarked ? [{ mark, target, note }] : []
  })
  // Several notes in one paragraph cannot be told apart.
  const notes = [...new Set(marks.map(({ note }) => note))]
  if (notes.length !== new Set(marks.map(({ target }) => target)).size) return
  const markIds = new Set(
    marks.flatMap(({ mark }) => [mark.attribs.id, mark.attribs.name, closest(mark, 'sup')?.attribs.id]),
  )
  for (const { mark, note } of marks) {
    const raised = closest(mark, 'sup')
    const whole = raised && MARK.test(wordsIn(raised)) && all(raised, 'a').length === 1 ? raised : mark
    replace(whole, h('x-ref', { n: String(notes.indexOf(note) + 1) }))
  }
  for (const [i, note] of notes.entries()) {
    for (const anchor of all(note, 'a')) {
      const isBack =
        markIds.has(fragmentOf(anchor)) ||
        marks.some(({ target }) => target === anchor) ||
        /^#/.test(anchor.attribs.href ?? '')
      if (isBack && WAY_BACK.test(wordsIn(anchor))) removeElement(anchor)
    }
    const gathered = h('x-note', { n: String(i + 1) }, unwrap(note))
    takeOut(note)
    appendChild(root, gathered)
  }
}

/** Puts an `x-anchor` at whatever a link within the page leads to. A heading keeps its own id. */
export function keepTargets(root: ParentNode): void {
  const targets = targetsIn(root)
  for (const id of new Set(all(root, 'a[href^="#"]').map(fragmentOf))) {
    const target = targets.get(id)
    if (!target || (is(target, HEADINGS) && /^(?!\d+$)[\p{L}\p{N}_-]+$/u.test(id))) continue
    const anchor = h('x-anchor', { id })
    if (is(target, 'li, td, th, dt, dd, p')) prependChild(target, anchor)
    else prepend(closest(target, 'pre') ?? target, anchor)
  }
}
