/** The files in which a site says who its authors are. */

import { join } from 'node:path'
import { namesInByline } from '../../post/source/bylines.js'
import type { OldAuthor } from '../convert/model.js'
import { isSettings, namesIn, readData, textAt, valueAt } from '../sites/settings.js'
import type { FoundSite } from './find-site.js'

const LISTS = ['_data', 'data', 'source/_data', 'src/_data', 'src/data', 'src/content', 'blog']
const FOLDERS = [
  '_authors',
  '_people',
  '_data/authors',
  'data/authors',
  'content/authors',
  'content/author',
  'src/content/authors',
  'src/data/authors',
]

export class AuthorFiles {
  private readonly known = new Map<string, OldAuthor>()

  constructor(site: FoundSite) {
    const { root, config, generator } = site
    const usual = LISTS.flatMap((dir) =>
      namesIn(join(root, dir))
        .filter((name) => /^(?:authors?|people|team|members|staff)\.(?:ya?ml|json|toml)$/.test(name))
        .map((name) => `${dir}/${name}`),
    )
    const lists = [...(generator.authorFiles?.(site) ?? []), ...usual].map((path) => readData(root, path))
    for (const list of [...lists, valueAt(config, 'authors'), valueAt(config, 'params', 'authors')]) {
      const entries = valueAt(list, 'authors') ?? list
      if (Array.isArray(entries)) for (const entry of entries) this.add(undefined, entry)
      else if (isSettings(entries)) for (const [key, entry] of Object.entries(entries)) this.add(key, entry)
    }
    for (const dir of FOLDERS) {
      for (const name of namesIn(join(root, dir)).filter((each) => !each.startsWith('_')))
        this.add(
          name.replace(/\.\w+$/, ''),
          ['', '/_index.md', '/index.md']
            .map((file) => readData(root, `${dir}/${name}${file}`))
            .find(Boolean),
        )
    }
  }

  private add(given: string | undefined, entry: unknown): void {
    const name =
      typeof entry === 'string'
        ? entry
        : textAt(entry, 'display_name', 'displayName', 'full_name', 'name', 'name.display', 'title')
    const keys = [
      given,
      ...['id', 'key', 'short_name', 'username', 'slug'].map((key) => textAt(entry, key)),
    ].filter((key) => key !== undefined)
    if (!name) return
    const author = {
      name,
      handle: keys[0] === 'default' ? undefined : keys[0],
      bio: textAt(entry, 'bio', 'description'),
    }
    for (const key of [...keys, name].map((each) => each.toLowerCase()))
      if (!this.known.has(key)) this.known.set(key, author)
  }

  /** A byline that is all one id or one name in these files is not taken apart. */
  named(bylines: string[]): OldAuthor[] {
    const find = (written: string) => this.known.get(written.trim().toLowerCase())
    return bylines.flatMap(
      (byline) => find(byline) ?? namesInByline(byline).map((name) => find(name) ?? { name }),
    )
  }
}
