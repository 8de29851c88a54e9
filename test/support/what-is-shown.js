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
  u: 'u',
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
          .replace(/ (?=🖼|“)/gu, '')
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
    else if (name === 'small' && /^card/.test(attribute('class', parent.parentNode))) return
    else if (name === 'br') runs.push(['\n', []])
    else if (name === 'img') runs.push([`🖼${attribute('alt')}`, []])
    else if (name === 'figcaption') runs.push([children[0] ? `“${children[0].value}”` : '', []])
    else if (parent.nodeName === 'figure')
      for (const child of children.length ? children : []) walk(child, marks)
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
      classes === 'gallery' ||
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
  return lines
}

/** The same for the editor, from what Chromium has drawn: its text, and the styles that it has worked out. */
export async function shownInEditor(box) {
  const drawn = await box.evaluate((content) => {
    function runsOf(node, line) {
      if (node.nodeType === Node.TEXT_NODE) {
        const style = getComputedStyle(node.parentElement)
        const own = getComputedStyle(line)
        const marks = {
          strong:
            style.fontWeight > own.fontWeight ||
            (own.fontWeight === '700' && node.parentElement.closest('.md-strong')),
          em: style.fontStyle === 'italic',
          del: style.textDecorationLine.includes('line-through') && node.parentElement !== line,
          code: style.fontFamily !== own.fontFamily && style.fontFamily.includes('mono'),
          a: style.textDecorationLine.includes('underline'),
        }
        return [[node.data.replaceAll('\u200b', ''), Object.keys(marks).filter((name) => marks[name])]]
      }
      if (node.matches('.md-call')) return [[`^${node.textContent}`, []]]
      if (node.matches('.md-picture img')) return [[`🖼${node.alt}`, []]]
      if (node.matches('.md-caption'))
        return [[node.textContent && node.checkVisibility() ? `“${node.textContent}”` : '', []]]
      if (node.matches('.cm-placeholder')) return []
      if (node.matches('br') && node.hasAttribute('class')) return [['\n', []]]
      return [...node.childNodes].flatMap((child) => runsOf(child, line))
    }
    return [...content.querySelectorAll('.cm-line')].map((line) => ({
      looks: [...line.classList].map((name) => name.slice(3)),
      ...line.dataset,
      marks: [...line.querySelectorAll('.md-marker')].map(({ dataset }) => dataset.mark),
      cells: [...line.querySelectorAll('.md-cell')].map((cell) => runsOf(cell, line)),
      runs: runsOf(line, line),
    }))
  })
  const blocks = []
  let names = []
  for (const { looks, in: inside, label, marks, cells, runs } of drawn) {
    const kind = looks.find((look) => /^(?:h\d|text|title|code|source|rule|table)$/.test(look))
    const isFirst = looks.includes('first')
    // The bullets on a line are those of its innermost items.
    const boxes = inside.split(' ').filter(Boolean)
    const nameOf = (box, depth) =>
      box === 'quote'
        ? box
        : `${box === 'note' ? 'note ' : ''}${marks.pop() ?? names[depth].replace('note ', '')}`
    if (isFirst)
      names = boxes
        .toReversed()
        .map((box, i) => nameOf(box, boxes.length - 1 - i))
        .reverse()
    if (looks.includes('unused')) continue
    const named = names.map((name, depth) =>
      depth === names.lastIndexOf('quote') && looks.includes('callout') ? 'callout' : name,
    )
    if (kind === 'table')
      blocks.push(...cells.map((cell, column) => [`${isFirst ? 'th' : 'td'}${column}`, named, cell]))
    else if (isFirst) blocks.push([kind, named, kind === 'title' && label ? [[label, []]] : runs])
    else blocks.at(-1)[2].push(['\n', []], ...runs)
  }
  return notesLast(blocks.flatMap((block) => lineOf(...block)))
}

const noteOf = (line) => Number(/^note (\d+)/.exec(line)?.[1] ?? 0)

/** As the page has them, in the order of their numbers. */
export const notesLast = (lines) => lines.toSorted((a, b) => noteOf(a) - noteOf(b))
