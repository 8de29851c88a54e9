/** A page of a site with its pictures inside it, for a frame that has no address to fetch them from. */

import { stringOf } from '#base/bytes'
import { posix } from '#base/paths'
import { contentTypeOf } from '../../post/content-types.js'
import { LIMITS } from '../../post/limits.js'
import { decodeLink } from '../../post/links.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { readFile } from '../../swarm/chunks/file-reader.js'
import type { Manifest } from '../../swarm/manifests/manifest.js'

/** The theme's, which the frame would refuse to run. */
const SCRIPTS = /<script\b.*?<\/script>/gs
const TAGS = /(<(?:img|video|audio|track|source)\s(?:"[^"]*"|[^">])*>)/
/** Enough for a column of text. */
const WIDTH = 960
/** A larger one, such as a film, keeps its address, and is not shown. */
const FILE_BYTES = 10 << 20

export const withoutScripts = (html: string): string => html.replace(SCRIPTS, '')

const attribute = (name: string) => new RegExp(` ${name}="([^"]*)"`)

function sourceOf(tag: string): string {
  const copies = (attribute('srcset').exec(tag)?.[1]?.split(', ') ?? []).map((each) => each.split(' '))
  const [copy] = copies.find(([, width = '']) => Number.parseInt(width, 10) >= WIDTH) ?? copies.at(-1) ?? []
  return copy ?? attribute('src').exec(tag)?.[1] ?? ''
}

export async function wholePage(site: Manifest, dir: string): Promise<string> {
  async function read(path: string, limit: number) {
    const entry = await site.get(path)
    return entry && readFile(site.source, entry.ref, limit)
  }

  async function asData(source?: string): Promise<string | undefined> {
    if (!source || /^\w+:/.test(source)) return undefined
    const path = posix.join(dir, decodeLink(source))
    const bytes = await read(path, FILE_BYTES).catch((error) =>
      isFault(error, 'invalid', 'lost', 'unreachable') ? undefined : Promise.reject(error),
    )
    return bytes && `data:${contentTypeOf(path)};base64,${stringOf(bytes, 'base64')}`
  }

  async function withFile(given: string): Promise<string> {
    const [data, poster] = [await asData(sourceOf(given)), await asData(attribute('poster').exec(given)?.[1])]
    const tag = poster ? given.replace(attribute('poster'), ` poster="${poster}"`) : given
    if (!data) return tag
    if (tag.startsWith('<source')) return tag.replace(attribute('srcset'), ` srcset="${data}"`)
    return tag.replace(attribute('srcset'), '').replace(attribute('src'), ` src="${data}"`)
  }

  const page = await read(`${dir}index.html`, LIMITS.catalogueBytes)
  const parts = withoutScripts(page ? stringOf(page) : '').split(TAGS)
  const made = parts.map((part, i) => (i % 2 === 0 ? part : withFile(part)))
  return (await Promise.all(made)).join('')
}
