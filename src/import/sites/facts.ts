import { asFolderUrl, isHttpUrl } from '../../formats/config.js'
import type { Facts } from './generator.js'
import { listAt, type Settings, textAt } from './settings.js'

const URLS = ['url', 'baseURL', 'base_url', 'site', 'siteUrl', 'site_url', 'website', 'homepage']

/** What a site says of itself under the keys that most generators and themes use. `base` is a path below its host. */
export function usualFacts(config: Settings, base?: string): Facts {
  const url = URLS.map((key) => textAt(config, key)).find((value) => value && isHttpUrl(value))
  const isPath = base && /^\/?[\w.-]+/.test(base) && !isHttpUrl(base)
  return {
    title: textAt(config, 'title', 'name'),
    description: textAt(config, 'description', 'tagline', 'subtitle'),
    lang: ['locale', 'lang', 'language', 'i18n.defaultLocale']
      .flatMap((path) => listAt(config, ...path.split('.')))
      .find((value) => typeof value === 'string'),
    timezone: textAt(config, 'timezone'),
    url: url && asFolderUrl(isPath ? new URL(base.replace(/^\/?/, '/'), url).href : url),
    author: textAt(config, 'author', 'author.name'),
  }
}
