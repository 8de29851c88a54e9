/** What a page or a document has and does not show. None of it may become text. */

import { type Element, isText } from 'domhandler'
import { nextElementSibling, prevElementSibling, textContent } from 'domutils'
import { shorten } from '../../post/text.js'
import {
  all,
  type Content,
  type Context,
  closest,
  htmlOf,
  is,
  kept,
  one,
  type Rule,
  styleOf,
  unwrap,
  wordsIn,
} from './dom.js'

/** An import loses nothing, so there it stays as a comment. A script may have shown it, so it is named too. */
function setAside(element: Element, { isPaste, note }: Context): Content {
  const words = shorten(wordsIn(element), 60)
  if (isPaste || (words === '' && !one(element, '[src]'))) return []
  if (words) note({ kind: 'hiddenAsComment', values: { words } })
  return kept(htmlOf(element))
}

function isHidden(element: Element): boolean {
  const has = (property: string, value: RegExp) => value.test(styleOf(element, property) ?? '')
  const isZero = (property: string) => has(property, /^0(?:px|pt|em)?$/)
  return (
    has('display', /^none$/) ||
    has('visibility', /^hidden$/) ||
    has('mso-hide', /^all$/) ||
    ['left', 'top', 'text-indent', 'margin-left'].some((property) =>
      has(property, /^-(?:\d{4,}px|\d{3,}(?:em|%))/),
    ) ||
    isZero('max-height') ||
    (isZero('height') && has('overflow', /^hidden$/) && !one(element, 'iframe, video, embed, object, img')) ||
    // Mail sets this on boxes too, and a size again inside them.
    (isZero('font-size') && element.children.some((child) => isText(child) && child.data.trim() !== '')) ||
    // A part that moves in as the reader scrolls starts like this.
    (isZero('opacity') && !/trans(?:form|ition|late)|animation/.test(element.attribs.style ?? ''))
  )
}

/** Only the one that copies a block of code has no words of the writer's. */
const isForCopying = (button: Element) =>
  closest(button, 'pre') ||
  [prevElementSibling(button), nextElementSibling(button)].some((other) => is(other, 'pre')) ||
  /^cop(?:y|ied)\b.{0,15}$/i.test(wordsIn(button))

/** Apple's programs, Word and mail say in a sheet what is bold or hidden. Only rules for one class or id are read. */
function applySheet(sheet: Element): Content {
  let root = sheet.parent
  while (root?.parent) root = root.parent
  const bySelector = new Map<string, string>()
  const css = textContent(sheet).replace(/\/\*[\s\S]*?\*\/|<!--|-->|@[^{};]*\{(?:[^{}]|\{[^{}]*\})*\}/g, '')
  for (const [selectors = '', style] of css.split('}').map((rule) => rule.split('{')))
    for (const selector of selectors.split(',').map((each) => each.trim()))
      if (/^\w*[.#][\w-]+$/.test(selector))
        bySelector.set(selector, `${bySelector.get(selector) ?? ''};${style}`)
  for (const { name, attribs } of root && bySelector.size > 0 ? all(root, '[class], [id]') : []) {
    const styles = [
      ...(attribs.class ?? '').split(/\s+/).map((each) => `.${each}`),
      `#${attribs.id}`,
    ].flatMap((each) => [bySelector.get(each) ?? [], bySelector.get(name + each) ?? []].flat())
    if (styles.length > 0) attribs.style = `${styles.join(';')};${attribs.style ?? ''}`
  }
  return []
}

export const UNSEEN: Rule[] = [
  ['style', applySheet],
  ['title, meta, link, template, noscript, xml, select, datalist, dialog:not([open])', () => []],
  ['[hidden]', setAside],
  ['[style]', (element, context) => isHidden(element) && setAside(element, context)],
  // Word breaks its lines anywhere, and the rules after this look for words in a style.
  [
    '[style]',
    ({ attribs }) => void Object.assign(attribs, { style: attribs.style?.replace(/\s*:\s*/g, ':') }),
  ],
  ['.sr-only, .screen-reader-text, .visually-hidden, .Apple-interchange-newline', () => []],
  // The tracked deletions and the comments of Word, Word for the web and Google Docs.
  [
    '.msoDel, del[cite^="mailto:"], .TrackChangeTextDeletion, .TrackChangeTextDeletionMarker, .MsoCommentReference, .MsoCommentText, ' +
      '.msocomanchor, .msocomoff, [style*="mso-element:comment"], a[id^=cmnt_ref], div:has(> p > a[href^="#cmnt_ref"])',
    () => [],
  ],
  ['button', (button) => (isForCopying(button) ? [] : unwrap(button))],
]
