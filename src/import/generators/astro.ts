import { posix } from 'node:path'
import { anchorOf } from '../../post/render/anchors.js'
import { usualFacts } from '../sites/facts.js'
import { hasUnderscore, unmatched } from '../sites/files.js'
import type { Generator } from '../sites/generator.js'
import { byScript, collections, listIn, routedFeeds, routedUrl, scriptsOf } from '../sites/scripts.js'
import { textAt } from '../sites/settings.js'
import { placeOf } from '../sites/urls.js'

/** Starlight serves this collection from the site's base. */
const STARLIGHT = 'src/content/docs/'

const entryId = (path: string) => path.split('/').map(anchorOf).join('/')

export const astro: Generator = {
  name: 'Astro',
  builtDir: 'dist',
  recognise: byScript(/^astro\.config\./),
  facts: ({ config }) => usualFacts(config, textAt(config, 'base')),

  files: (site) =>
    collections(site).map((file) => ({
      ...file,
      inner: file.path.startsWith(STARLIGHT) ? file.inner.replace(/^docs\//, '') : file.inner,
      hidden: hasUnderscore(file.inner) ? 'underscore' : undefined,
    })),

  leftOut({ root }) {
    const script = scriptsOf(root, 'src', /^content\.config\./) + scriptsOf(root, 'src/content', /^config\./)
    const loaders = script
      .split(/\bglob\(/)
      .slice(1)
      .flatMap((call) => {
        const [base] = listIn(call, 'base')
        return base
          ? { base: posix.normalize(`${base}/`), leavesOut: unmatched(base, listIn(call, 'pattern')) }
          : []
      })
    // Several collections may share a folder.
    return (path) => {
      const own = loaders.filter(({ base }) => path.startsWith(base))
      return own.length > 0 && own.every(({ leavesOut }) => leavesOut(path))
    }
  },

  url(site, page) {
    const { file, keys } = page
    if (file.path.startsWith(STARLIGHT)) return `${keys.text('slug') ?? entryId(placeOf(file).path)}/`
    return routedUrl(site, page, file.path.startsWith('src/pages/') ? undefined : entryId)
  },

  feeds(site, posts) {
    const routed = routedFeeds(site)
    if (routed.length > 0) return routed
    return posts.some(({ path }) => path.startsWith(`${STARLIGHT}blog/`)) ? ['blog/rss.xml'] : ['rss.xml']
  },

  guid: ({ config }, _, url) => (textAt(config, 'trailingSlash') === 'never' ? url.replace(/\/$/, '') : url),
}
