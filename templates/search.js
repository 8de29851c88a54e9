// `layout`, `termsOf` and `decodeCell` come from the engine. src/site/search/search-index.ts explains the file.
const PAGE = 10
const [form, status, results, more, template] = ['form', '#status', '#results', '#more', 'template'].map((selector) =>
  document.querySelector(selector),
)
const offsets = [0]
for (const size of layout.sizes) offsets.push(offsets.at(-1) + size)
const fetched = new Map()
let whole
let hits = []
let searches = 0

async function download(start, end) {
  if (whole) return whole.subarray(start, end)
  const answer = await fetch(layout.file, { headers: { range: `bytes=${start}-${end - 1}` }, cache: 'no-store' })
  if (!answer.ok || answer.headers.get('content-type')?.includes('html')) throw new Error('no index')
  const bytes = new Uint8Array(await answer.arrayBuffer())
  if (answer.status === 206) return bytes
  // A host that ignores Range has sent everything.
  whole = bytes
  return whole.subarray(start, end)
}

function cells(first, count) {
  if (!fetched.has(first)) fetched.set(first, download(offsets[first], offsets[first + count]))
  return fetched.get(first)
}

// For each post that has the term: 1 if it is in the title or the tags, else 0.
async function postsWith(term) {
  const first = ((term >>> 1) & 63) * layout.pieces
  const column = await cells(first, layout.pieces)
  const posts = new Map()
  for (let piece = 0; piece < layout.pieces; piece++) {
    decodeCell(column.subarray(offsets[first + piece] - offsets[first]), (found, post) => {
      if (found >>> 1 === term >>> 7) posts.set(piece * 1024 + post, found & 1)
    })
  }
  return posts
}

async function resultFor(hit) {
  const [piece, post] = [hit >> 10, hit & 1023]
  const block = await cells((layout.termColumns + Math.floor(post / layout.block)) * layout.pieces + piece, 1)
  const rows = JSON.parse(new TextDecoder().decode(block).replaceAll('\0', ''))
  const [, path, title, day, author, summary] = rows[post % layout.block]
  const item = template.content.cloneNode(true)
  const parts = item.querySelectorAll('span, a, p')
  for (const [i, text] of [day, title, summary, author].entries()) parts[i].textContent = text
  parts[1].href = `../${path.split('/').map(encodeURIComponent).join('/')}`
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
  const found = layout.pieces > 0 ? await Promise.all(terms.map(postsWith)) : [new Map()]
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
