// `layout`, `termsOf` and `readColumn` come from the engine. src/site/search/ explains the files.
// Each result may cost a request.
const PAGE = 8
const [form, status, results, more, template] = ['form', '#status', '#results', '#more', 'template'].map((selector) =>
  document.querySelector(selector),
)
const pieces = layout.blocks.length
const offsets = [0]
for (const size of layout.sizes) offsets.push(offsets.at(-1) + size * layout.chunk)
const fetched = new Map()
let whole
let hits = []
let searches = 0

async function download(file, headers) {
  const answer = await fetch(file, { headers, cache: 'no-store' })
  if (!answer.ok || answer.headers.get('content-type')?.includes('html')) throw new Error('no index')
  return { isPart: answer.status === 206, bytes: new Uint8Array(await answer.arrayBuffer()) }
}

function once(key, load) {
  if (!fetched.has(key)) fetched.set(key, load())
  return fetched.get(key)
}

const parseRows = (bytes) => JSON.parse(new TextDecoder().decode(bytes).replaceAll('\0', ''))

const recent = () =>
  once('recent', async () => {
    const { bytes } = await download('recent.bin')
    const end = bytes.indexOf(10)
    return { rows: parseRows(bytes.subarray(0, end)), cell: bytes.subarray(end + 1) }
  })

// `count` cells or blocks of the grid.
const parts = (first, count) =>
  once(first, async () => {
    const [start, end] = [offsets[first], offsets[first + count]]
    if (!whole) {
      const { isPart, bytes } = await download(layout.file, { range: `bytes=${start}-${end - 1}` })
      if (isPart) return bytes
      // A host that ignores Range has sent everything.
      whole = bytes
    }
    return whole.subarray(start, end)
  })

// For each post that has the term: 1 if it is in the title or the tags, else 0. The newest piece comes last.
async function postsWith(term) {
  const column = term >>> 25
  const first = column * pieces
  const [older, newest] = await Promise.all([pieces > 0 && parts(first, pieces), recent()])
  const posts = new Map()
  for (let piece = 0; piece <= pieces; piece++) {
    const cell = piece < pieces ? older.subarray(offsets[first + piece] - offsets[first]) : newest.cell
    readColumn(cell, column, (found, post) => {
      if ((found & ~1) === term) posts.set(piece * 1024 + post, found & 1)
    })
  }
  return posts
}

async function rowOf(piece, post) {
  if (piece === pieces) return (await recent()).rows[post]
  const first = layout.blocks.slice(0, piece).reduce((sum, blocks) => sum + blocks, layout.columns * pieces)
  return parseRows(await parts(first + Math.floor(post / layout.block), 1))[post % layout.block]
}

async function resultFor(hit) {
  const [, path, title, day, author, summary] = await rowOf(hit >> 10, hit & 1023)
  const item = template.content.cloneNode(true)
  const slots = item.querySelectorAll('span, a, p')
  for (const [i, text] of [day, title, summary, author].entries()) slots[i].textContent = text
  slots[1].href = `../${path.split('/').map(encodeURIComponent).join('/')}`
  return item
}

async function showMore() {
  const search = searches
  more.hidden = true
  const items = await Promise.all(hits.splice(0, PAGE).map(resultFor))
  if (search !== searches) return
  results.append(...items)
  more.hidden = hits.length === 0
}

async function run(query) {
  const search = ++searches
  const terms = termsOf(query, true).slice(0, 12)
  results.replaceChildren()
  more.hidden = true
  status.textContent = terms.length > 0 ? 'Searching…' : ''
  if (terms.length === 0) return
  const found = await Promise.all(terms.map(postsWith))
  if (search !== searches) return
  const score = (hit) => found.reduce((sum, posts) => sum + posts.get(hit), 0)
  hits = [...found[0].keys()].filter((hit) => found.every((posts) => posts.has(hit)))
  hits.sort((a, b) => score(b) - score(a) || b - a)
  const count = hits.length
  await showMore()
  if (search === searches) status.textContent = `${count || 'No'} ${count === 1 ? 'post' : 'posts'} found.`
}

function fail() {
  fetched.clear()
  status.textContent = 'The index could not be loaded. The blog may have just been updated: reload the page.'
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
  if (!event.isComposing) pause = setTimeout(submit, 600)
})
more.addEventListener('click', () => showMore().catch(fail))
form.q.value = new URLSearchParams(location.search).get('q') ?? form.q.value
run(form.q.value).catch(fail)
