// Some gateways answer for a folder without its slash, and every relative link is then one level too high.
const { origin, pathname, search, hash } = location
const isForwarded = performance.getEntriesByType('navigation')[0]?.redirectCount
if (!/\/(?:index\.html)?$/.test(pathname) && !isForwarded) location.replace(`${origin}${pathname}/${search}${hash}`)
