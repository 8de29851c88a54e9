// What a reader sees of a post, as a list that can be compared: each block with its boxes, and its letters by their marks.
import { parseFragment } from 'parse5'

const MARKS = {
  strong: 'strong',
  b: 'strong',
  em: 'em',
  i: 'em',
  del: 'del',
  s: 'del',
  code: 'code',
  a: 'a',
  mark: 'mark',
  sup: 'sup',
}

/** `runs` are pairs of a text and its marks. Spaces count only between words, and have no marks. */
export function lineOf(kind, boxes, runs) {
  const letters = runs.flatMap(([text, marks]) =>
    [...text].map((sign) => [sign, /\s/.test(sign) ? '' : [...new Set(marks)].sort().join()]),
  )
  const text = letters
    .map(([sign, marks], i) => (marks === (letters[i - 1]?.[1] ?? '') ? sign : `‹${marks}›${sign}`))
    .join('')
  const shown =
    kind === 'code'
      ? text.trimEnd()
      : text
          .replaceAll('‹›', '')
          .replace(/[^\S\n]+/g, ' ')
          .replace(/ ?\n ?/g, '\n')
          .trim()
  return shown === '' && kind !== 'rule' ? [] : [`${[...boxes, kind].join(' ')}: ${shown}`]
}

/** Of the HTML of a post's body. A box is named by its bullet or number where it begins. */
export function shownOnPage(html) {
  const lines = []
  let [runs, kind, boxes] = [[], 'text', []]
  const flush = () => {
    const line = lineOf(
      kind,
      boxes.map(({ name }) => name),
      runs,
    )
    lines.push(...line)
    runs = []
  }
  function block(node, as, marks) {
    flush()
    kind = as
    for (const child of node.childNodes) walk(child, marks)
    flush()
    kind = 'text'
  }
  function box(node, name) {
    flush()
    boxes = [...boxes, { name }]
    block(node, 'text', [])
    boxes = boxes.slice(0, -1)
  }
  function walk(node, marks) {
    const { nodeName: name, childNodes: children = [], parentNode: parent } = node
    const attribute = (wanted, of = node) => of.attrs?.find((each) => each.name === wanted)?.value ?? ''
    const classes = attribute('class')
    if (name === '#text') runs.push([kind === 'code' ? node.value : node.value.replace(/\s/g, ' '), marks])
    else if (/\banchor|sr-only/.test(classes) || /^#fn-\w+-ref-/.test(attribute('href'))) return
    else if (name === 'br') runs.push(['\n', []])
    else if (name === 'img') runs.push([`🖼${attribute('alt')}`, []])
    else if (name === 'figcaption') runs.push([`“${children.map(({ value }) => value).join('')}”`, []])
    else if (name === 'input')
      boxes.at(-1).name =
        attribute('aria-label').includes('notDone') || !node.attrs.some((each) => each.name === 'checked')
          ? '☐'
          : '☑'
    else if (name === 'sup' && /^#fn-/.test(attribute('href', children[0])))
      runs.push([`^${children[0].childNodes[0].value}`, []])
    else if (name === 'li') {
      const place = parent.childNodes.filter(({ nodeName }) => nodeName === 'li').indexOf(node)
      const isNote = attribute('id').startsWith('fn-')
      box(
        node,
        parent.nodeName === 'ul'
          ? '•'
          : `${isNote ? 'note ' : ''}${Number(attribute('start', parent) || 1) + place}.`,
      )
    } else if (name === 'blockquote') box(node, 'quote')
    else if (/markdown-alert(?: |$)/.test(classes)) box(node, 'callout')
    else if (classes.includes('alert-title')) block(node, 'title', [])
    else if (name === 'pre') block(children[0], 'code', [])
    else if (name === 'hr') block(node, 'rule', [])
    else if (/^t[hd]$/.test(name))
      block(node, `${name}${parent.childNodes.filter(({ attrs }) => attrs).indexOf(node)}`, [])
    else if (/^h\d$/.test(name)) block(node, name, [])
    else if (
      name === 'p' ||
      /\bgallery\b/.test(classes) ||
      (name === 'figure' && !/gallery/.test(attribute('class', parent)))
    )
      block(node, 'text', [])
    else {
      if (/^[ou]l$|^table$/.test(name)) flush()
      for (const child of children)
        walk(child, MARKS[name] && kind !== 'code' ? [...marks, MARKS[name]] : marks)
    }
  }
  block(parseFragment(html), 'text', [])
  return lines.map((line) => line.replace(/🖼\S* (?=🖼)/gu, (picture) => picture.trimEnd()))
}
