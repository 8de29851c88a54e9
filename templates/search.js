// `layout`, `words`, `stemmers`, `eachTerm`, `columnOf` and `readColumn` come from the engine: see src/site/search/.
const [form, status, results, more, template] = ['form', '#status', '#results', '#more', 'template'].map((selector) =>
  document.querySelector(selector),
)
// Through a feed every request takes seconds, so one search may make only so many, and fetch only so much.
const [REQUESTS, COLUMN_BYTES, TEXT_BYTES] = [13, 310_000, 20_000]
const [FEWEST, MOST] = [4, 8]
// A post ranks by how likely its words are to be the query's. These are the counts that a level stands for, the share of
// a tag and of a word in the title, and what is left of a match that is not the very word.
const COUNTS = [1, 2, 3.5, 7, 16, 50]
const SHARES = [0.04, 0.2]
const [STEM, PREFIX] = [0.4, 0.25]

const pieces = layout.blocks.length
const offsets = [0]
for (const size of layout.sizes) offsets.push(offsets.at(-1) + size * layout.chunk)
const fetched = new Map()
let whole
let search

async function download(file, range) {
  const answer = await fetch(file, { headers: range ? { range: `bytes=${range}` } : {}, cache: 'no-store' })
  if (!answer.ok || answer.headers.get('content-type')?.includes('html')) throw new Error('no index')
  return { isPart: answer.status === 206, bytes: new Uint8Array(await answer.arrayBuffer()) }
}

function once(key, load) {
  if (!fetched.has(key)) fetched.set(key, load())
  return fetched.get(key)
}

const decode = (bytes) => new TextDecoder().decode(bytes).replaceAll('\0', '')

const recent = () =>
  once('recent', async () => {
    const { bytes } = await download('recent.bin')
    const end = bytes.indexOf(10)
    return { rows: JSON.parse(decode(bytes.subarray(0, end))), cell: bytes.subarray(end + 1) }
  })

// `count` cells or blocks of the grid.
const parts = (first, count) =>
  once(first, async () => {
    const [start, end] = [offsets[first], offsets[first + count]]
    if (!whole) {
      const { isPart, bytes } = await download(layout.file, `${start}-${end - 1}`)
      if (isPart) return bytes
      // A host that ignores Range has sent everything.
      whole = bytes
    }
    return whole.subarray(start, end)
  })

function termsIn(text, isQuery) {
  const terms = new Set()
  eachTerm(text, isQuery, (term) => terms.add(term))
  return [...terms]
}

// A word of the query: the columns that it may be in, and how well a term matches it.
function wordFor(text) {
  const stems = /^\p{L}{3,}$/u.test(text) ? stemmers.map((stem) => stem(text)) : []
  const isPrefix = text.length >= 3 && !/\d/.test(text)
  const fits = new Map([[text, 1], [`${text}*`, PREFIX], ...[text, ...stems].map((stem) => [`${stem}~`, STEM])])
  const fit = (term) => {
    if (!fits.has(term)) {
      const isForm = /^\p{L}{2,}$/u.test(term) && stems.some((stem, i) => stem === term || stem === stemmers[i](term))
      fits.set(term, isForm ? STEM : isPrefix && term.startsWith(text) ? PREFIX : 0)
    }
    return fits.get(term)
  }
  return { text, fit, columns: [...new Set([text, ...stems].map(columnOf))] }
}

// On a very large blog, the shortest words of a long query are left out.
function affordable(words) {
  const columns = new Set()
  const bytesOf = (column) => offsets[(column + 1) * pieces] - offsets[column * pieces]
  const take = (column) => {
    const all = [...new Set([...columns, column])]
    const fits = all.length === 1 || (all.length <= 6 && all.reduce((sum, each) => sum + bytesOf(each), 0) <= COLUMN_BYTES)
    return (fits || pieces === 0) && columns.add(column)
  }
  const kept = words.toSorted((a, b) => b.text.length - a.text.length).filter((word) => take(word.columns[0]))
  for (const word of kept) word.columns = word.columns.filter(take)
  return { kept, requests: pieces > 0 ? columns.size : 0 }
}

const shareOf = (level, length) => SHARES[level - COUNTS.length] ?? Math.min(0.1, COUNTS[level] / 100 / 1.4 ** (length.charCodeAt(0) - 97))

// The word's share of each post that has it. The newest piece comes last.
async function postsWith({ text, fit, columns }) {
  const [newest, ...older] = await Promise.all([recent(), ...columns.map((column) => pieces > 0 && parts(column * pieces, pieces))])
  const posts = new Map()
  const read = (cell, column, piece) =>
    readColumn(cell, column, (term, post, level) => {
      const [hit, worth] = [piece * 1024 + post, fit(term) && fit(term) * shareOf(level, layout.lengths[piece]?.[post] ?? newest.rows[post][7])]
      if (worth > (posts.get(hit) ?? 0)) posts.set(hit, worth)
    })
  for (const [i, column] of columns.entries()) {
    const first = column * pieces
    for (let piece = 0; piece < pieces; piece++) read(older[i].subarray(offsets[first + piece] - offsets[first]), column, piece)
  }
  const everywhere = Array.from({ length: layout.columns }, (_, column) => column)
  for (const column of text.length === 3 ? everywhere : columns) read(newest.cell, column, pieces)
  const all = layout.lengths.join('').length + newest.rows.length
  return { posts, rarity: 1 + Math.log((all + 1) / (posts.size + 1)) / 4 }
}

const blockOf = (hit) =>
  layout.blocks.slice(0, hit >> 10).reduce((sum, blocks) => sum + blocks, layout.columns * pieces) + Math.floor((hit & 1023) / layout.block)

const rowOf = async (hit) =>
  hit >> 10 === pieces ? (await recent()).rows[hit & 1023] : JSON.parse(decode(await parts(blockOf(hit), 1)))[(hit & 1023) % layout.block]

// The words of a post's Markdown source, or of its start.
const textOf = (href) =>
  once(href, async () =>
    decode((await download(`${href}index.md`, `0-${TEXT_BYTES - 1}`)).bytes)
      .replace(/^\s*(---|\+\+\+)[\s\S]*?\n\1/, '')
      .replace(/!\[[^\]\n]*\]\([^"\n)]* "(.*?)"\)|&nbsp;|\[\^[^\]\s]+\]:?/g, ' $1 ')
      .replace(/!\[\[.*?\]\]|!\[.*?\]\(.*?\)|<\/?[a-z!][^>]*>|^\[.*?\]:.*|^\s*(?:```|~~~).*|\[!\w+\]|\{[#:].*?\}/gim, ' ')
      .replace(/\]\(.*?\)|\]\[.*?\]|^\s*(?:[#>]+|[-*+] )|[*`[\]|\\\uFFFD]|==|-{3,}|(?<!\w)_|_(?!\w)/gm, '')
      .replace(/\s+/g, ' ')
      .trim(),
  )

// Where the query's words stand in a text, and which of them each is.
function matchesIn(text, query) {
  const unspaced = query.filter((word) => /[^\0-\u0dff\u1e00-\u1fff]/.test(word.text))
  const pattern = [...unspaced.map((word) => word.text), '(?:(?![\\u0e00-\\u1dff\\u2e80-\\ud7ff])[\\p{L}\\p{M}\\p{N}_])+(?:\\.\\d+)*(?:\\+\\+|#)?']
  return [...text.matchAll(new RegExp(pattern.join('|'), 'gu'))].flatMap((found) => {
    const terms = termsIn(found[0], false)
    const words = query.filter(({ fit }) => terms.some(fit))
    return words.length > 0 ? { words, start: found.index, end: found.index + found[0].length } : []
  })
}

function write(slot, text, query) {
  let done = 0
  for (const { start, end } of matchesIn(text, query)) {
    slot.append(text.slice(done, start), Object.assign(document.createElement('mark'), { textContent: text.slice(start, end) }))
    done = end
  }
  slot.append(text.slice(done))
}

// The first match from which all the words of the query follow in order.
const phraseIn = (text, matches, query) =>
  matches.find((_, at) =>
    query.every((word, i) => {
      const [last, next] = [matches[at + i - 1], matches[at + i]]
      return next?.words.includes(word) && (i === 0 || !/[\p{L}\p{N}]/u.test(text.slice(last.end, next.start)))
    }),
  )

// The stretch with the query as a phrase, or else with the most different words of it.
function excerptOf(text, all, phrase) {
  const matches = all.slice(0, 300)
  const variety = ({ start }) => new Set(matches.filter((other) => other.start >= start && other.end < start + 140).flatMap(({ words }) => words)).size
  const best = phrase ?? matches.reduce((a, b) => (variety(b) > variety(a) ? b : a), matches[0])
  if (!best) return undefined
  const [start, end] = [Math.max(0, best.start - 50), best.start + 150]
  const before = text.slice(start, best.start)
  const after = text.slice(best.start, end)
  return (start > 0 ? `…${before.replace(/^\S{0,20} /, '')}` : before) + (end < text.length ? `${after.replace(/ \S{0,20}$/, '')}…` : after)
}

async function resultFor(hit, query, mayFetch) {
  const [, path, title, day, author, summary] = await rowOf(hit)
  const item = template.content.cloneNode(true)
  const slots = item.querySelectorAll('span, a, p')
  const href = `../${path.split('/').map(encodeURIComponent).join('/')}`
  const text = mayFetch ? await textOf(href).catch(() => '') : ''
  slots[0].textContent = day
  write(slots[1], title, query)
  const matches = matchesIn(text, query)
  const phrase = query.length > 1 ? phraseIn(text, matches, query) : undefined
  write(slots[2], excerptOf(text, matches, phrase) ?? summary, query)
  slots[3].textContent = author
  slots[1].href = href
  const inTitle = matchesIn(title, query)
  const hasAll = query.every((word) => inTitle.some(({ words }) => words.includes(word)))
  return { item, closeness: phraseIn(title, inTitle, query) ? 3 : hasAll ? 2 : phrase ? 1 : 0 }
}

// As many results as `requests` pay for. Each takes one for its text, and perhaps one for its row.
async function nextResults({ hits, query }, requests) {
  const blocks = new Set()
  const items = []
  for (let left = requests; hits.length > 0 && items.length < MOST; ) {
    const block = hits[0] >> 10 === pieces ? undefined : blockOf(hits[0])
    left -= block === undefined || blocks.has(block) ? 0 : 1
    if (left < 1 && items.length >= FEWEST) break
    blocks.add(block)
    const mayFetch = left >= FEWEST - items.length && left > 0
    left -= mayFetch ? 1 : 0
    items.push(resultFor(hits.shift(), query, mayFetch))
  }
  // The index has no positions, so this is where a phrase counts.
  return (await Promise.all(items)).sort((a, b) => b.closeness - a.closeness).map(({ item }) => item)
}

const say = (word, n) => (word[new Intl.PluralRules(document.documentElement.lang).select(n)] ?? word.other ?? word).replace('{n}', n)

async function run(text) {
  const own = { query: termsIn(text, true).slice(0, 12).map(wordFor), hits: [] }
  search = own
  more.hidden = true
  status.textContent = own.query.length > 0 ? words.searching : ''
  if (own.query.length === 0) return results.replaceChildren()
  const { kept, requests } = affordable(own.query)
  const found = await Promise.all(kept.map(postsWith))
  if (search !== own) return
  const inAll = (lists) => [...lists[0].posts.keys()].filter((hit) => lists.every(({ posts }) => posts.has(hit)))
  // A word that has only just been begun cannot be looked up yet.
  const begun = own.query.at(-1)
  const settled = found.filter((_, i) => kept[i] !== begun || !/^[a-z\u0400-\u04ff]{1,3}$/.test(begun.text))
  const hits = inAll(found).length === 0 && settled.length > 0 ? inAll(settled) : inAll(found)
  const scores = new Map(hits.map((hit) => [hit, found.reduce((sum, { posts, rarity }) => sum + rarity * Math.log(posts.get(hit) ?? 1), 0)]))
  own.hits = hits.sort((a, b) => scores.get(b) - scores.get(a) || b - a)
  const items = await nextResults(own, REQUESTS - requests)
  if (search !== own) return
  results.replaceChildren(...items)
  more.hidden = own.hits.length === 0
  status.textContent = scores.size > 0 ? say(words.found, scores.size) : words.noneFound
}

async function showMore() {
  const own = search
  more.hidden = true
  const items = await nextResults(own, 2 * MOST)
  if (search !== own) return
  results.append(...items)
  more.hidden = own.hits.length === 0
}

function fail() {
  fetched.clear()
  status.textContent = words.searchFailed
}

let pause
function submit(event) {
  event?.preventDefault()
  clearTimeout(pause)
  history.replaceState(null, '', form.q.value ? `?q=${encodeURIComponent(form.q.value)}` : location.pathname)
  run(form.q.value).catch(fail)
}
form.addEventListener('submit', submit)
form.addEventListener('input', (event) => {
  clearTimeout(pause)
  if (!event.isComposing) pause = setTimeout(submit, 250)
})
form.addEventListener('compositionend', () => submit())
more.addEventListener('click', () => showMore().catch(fail))
form.q.value = new URLSearchParams(location.search).get('q') ?? form.q.value
run(form.q.value).catch(fail)
