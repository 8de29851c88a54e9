import { usualFacts } from '../sites/facts.js'
import type { Generator } from '../sites/generator.js'
import { byScript, collections, routedFeeds, routedUrl } from '../sites/scripts.js'
import { textAt, valueAt } from '../sites/settings.js'

export const next: Generator = {
  name: 'Next.js',
  builtDir: 'out',
  recognise: byScript(/^next\.config\./),
  facts: ({ config }) => usualFacts(config, textAt(config, 'basePath')),
  files: collections,
  url: routedUrl,

  /** Without a route, a script of the site's own mostly writes one of these. */
  feeds(site) {
    const routed = routedFeeds(site)
    return routed.length > 0 ? routed : ['feed.xml', 'rss.xml']
  },

  guid: ({ config }, _, url) => (valueAt(config, 'trailingSlash') === true ? url : url.replace(/\/$/, '')),
}
