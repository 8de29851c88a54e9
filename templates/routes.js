function follow() {
  const route = /^#!?\/+([^?#]+)(.*)/.exec(location.hash)
  if (!route) return
  const here = new URL('./', location.href)
  const target = new URL(`./${route[1]}${route[2]}`, here)
  if (target.href.startsWith(here.href)) location.replace(target)
}
addEventListener('hashchange', follow)
follow()
