// This page is served at any depth, so its relative links have to be pointed at the site's root.
const path = location.pathname
const home = document.getElementById('home')
const published = home.getAttribute('href').startsWith('http') && new URL(home.href)

async function findRoot() {
  const gateway = /^\/bzz\/[^/]+\//.exec(path)
  if (gateway) return gateway[0]
  if (published && path.startsWith(published.pathname)) return published.pathname
  // Bee answers 200 with this page for any path, so only the type of the answer tells where the root is.
  for (const folder of [...path.matchAll(/\//g)].slice(0, 4).map(({ index }) => path.slice(0, index + 1))) {
    const answer = await fetch(`${location.origin}${folder}feed.xml`, { method: 'HEAD' }).catch(() => undefined)
    if (answer?.ok && answer.headers.get('content-type')?.includes('xml')) return folder
  }
  return '/'
}

const root = location.origin + (await findRoot())
for (const name of ['href', 'src'])
  for (const each of document.querySelectorAll(`[${name}^="./"]`)) each[name] = root + each.getAttribute(name).slice(2)
for (const style of document.querySelectorAll('style')) style.textContent = style.textContent.split('url(./').join(`url(${CSS.escape(root)}`)
home.href = root

// Asked for a folder without its slash, Swarm's gateway tries `<name>.html` last, and so gets this page.
if (!path.endsWith('/')) {
  const folder = `${location.origin}${path}/`
  const answer = await fetch(folder).catch(() => undefined)
  const page = answer?.ok && new DOMParser().parseFromString(await answer.text(), 'text/html')
  if (page && !answer.redirected && page.title !== document.title) location.replace(folder + location.search + location.hash)
}
