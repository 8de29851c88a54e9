/** A folder made by the scripts of Swarm's "Multi-Author Blog" guide. Its keys and feeds are taken over. */

import { existsSync } from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { BlogError } from '../../base/errors.js'
import { parseHex } from '../../base/hex.js'
import type { Blog } from '../../folder/blog.js'
import { readDotEnv } from '../../folder/dot-env.js'
import { readText } from '../../folder/files.js'
import { readListCopy } from '../../folder/identity.js'
import { type Author, newAuthor } from '../../formats/author-list.js'
import { hasSecret, isHttpUrl } from '../../formats/config.js'
import { HOME_TOPIC, homeFeedOf, INDEX_TOPIC, topicOf } from '../../formats/feeds.js'
import { validate } from '../../formats/parts/schema.js'
import { ADMIN, handleFor } from '../../post/names.js'
import { parseOwner, Signer } from '../../swarm/chunks/signer.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import type { OldBlog, OldPost } from '../convert/model.js'
import type { Source } from '../convert/source.js'

const Config = v.looseObject({ topics: v.record(v.string(), v.string()) })
const Authors = v.array(v.object({ name: v.string(), topic: v.string(), owner: v.string() }))
const Posts = v.array(
  v.object({ title: v.string(), body: v.optional(v.string(), ''), date: v.optional(v.string()) }),
)

const isGuideFolder = (dir: string): boolean =>
  ['config.json', 'authors.json'].every((name) => existsSync(join(dir, name))) &&
  /"topics"/.test(readText(dir, 'config.json') ?? '')

function readChecked<T extends v.GenericSchema>(dir: string, name: string, schema: T) {
  // What is wrong is not quoted, since the file may hold private keys.
  const fail = () =>
    new BlogError(
      `${join(dir, name)} is damaged, or is not what the guide's scripts write. Nothing was imported.`,
    )
  try {
    return validate(schema, JSON.parse(readText(dir, name) ?? '[]'), fail)
  } catch {
    throw fail()
  }
}

/** `blog init` has made a key that nothing depends on yet, and the old homepage's address matters more. */
function setAsideUnused(blog: Blog, admin: Signer): void {
  const own = blog.keys.onDisk(ADMIN)
  if (!own || own.owner === admin.owner) return
  const listed = readListCopy(blog)
  if (
    blog.keys.inEnvironment(ADMIN) ||
    !listed ||
    listed.authors.length + listed.removed.length > 0 ||
    blog.contentFolders().length > 0
  ) {
    throw new BlogError(
      "This folder is a blog with an address of its own, so the old homepage's would be lost. Nothing was imported. Import into an empty folder.",
    )
  }
  blog.keys.rename(ADMIN, `${ADMIN}.retired-${own.owner}`)
  blog.reporter.info('The empty blog that was made here gives way to the old one, which keeps its address.')
}

export interface GuideBlog extends OldBlog {
  /** Stores the keys and topics. Returns the authors, and what could not be taken over. */
  adopt(blog: Blog): { listed: Author[]; problems: string[] }
}

export function guide({ path: dir, isFolder }: Source): GuideBlog | undefined {
  if (!isFolder || !isGuideFolder(dir)) return undefined
  const config = readChecked(dir, 'config.json', Config)
  const keys = Object.entries(config).flatMap(([role, value]) => {
    const signer = Signer.fromHex(String((value as { privateKey?: unknown } | null)?.privateKey))
    return signer ? [{ role, signer }] : []
  })
  const authors = readChecked(dir, 'authors.json', Authors).map(({ name, topic, owner }) => {
    const key = keys.find(({ signer }) => signer.owner === parseOwner(owner))
    const role = key?.role ?? name.toLowerCase()
    const file = `${role.replace(/[/\\]/g, '')}-posts.json`
    return {
      listed: newAuthor({ name, topic, owner: parseOwner(owner) ?? '', handle: handleFor(role) }),
      signer: key?.signer,
      file,
    }
  })

  function adopt(blog: Blog) {
    const problems: string[] = []
    const admin = keys.find(({ role }) => role === ADMIN)?.signer
    const clash = authors.find(
      ({ listed, signer }) => signer && (blog.keys.find(listed.handle) ?? signer).owner !== signer.owner,
    )
    if (clash)
      throw new BlogError(
        `There is another key for "${clash.listed.handle}" here, and it is never replaced. Import into an empty folder.`,
      )
    const usualTopics =
      (config.topics.index ?? INDEX_TOPIC) === INDEX_TOPIC &&
      (config.topics.home ?? HOME_TOPIC) === HOME_TOPIC
    if (admin && usualTopics) setAsideUnused(blog, admin)
    if (admin && usualTopics && blog.keys.add(ADMIN, admin).owner === admin.owner) {
      blog.saveConfig({ address: feedAddress(homeFeedOf(admin.owner)) })
    } else {
      problems.push(
        `The old homepage's address is not taken over. That needs its admin key, the topics ${INDEX_TOPIC} and ${HOME_TOPIC}, and a folder with no other admin key.`,
      )
    }
    for (const { listed, signer } of authors) {
      if (signer) blog.keys.add(listed.handle, signer)
      if (signer && listed.topic !== topicOf(listed.handle))
        blog.saveConfig({ topics: { ...blog.config.topics, [listed.handle]: listed.topic } })
    }
    // The feeds go on at their next index only through a node that has them.
    const { BEE_URL = '', BATCH_ID = '' } = readDotEnv(dir, blog.reporter.warn)
    if (!blog.node && isHttpUrl(BEE_URL) && !hasSecret(BEE_URL))
      blog.saveConfig({ bee: BEE_URL, batch: parseHex(BATCH_ID.trim(), 32) })
    else if (!blog.node)
      blog.reporter.warn(
        'Publish with --bee, through a node that has the old feeds, so that they go on where they are.',
      )
    return { listed: authors.map(({ listed }) => listed).filter(({ owner }) => owner), problems }
  }

  return {
    kind: "Swarm's guide",
    root: dir,
    mediaDirs: [],
    adopt,
    *posts(skipped) {
      for (const { listed, signer, file } of authors) {
        const posts = readChecked(dir, file, Posts)
        if (!signer && posts.length > 0) skipped(file, { kind: 'noOldKey', values: { name: listed.name } })
        for (const [i, { title, body, date }] of signer ? posts.entries() : []) {
          const author = { name: listed.name, handle: listed.handle, fixed: true }
          const fields = {
            title,
            slug: title,
            date,
            authors: [author],
            tags: [],
            draft: false,
            isPage: false,
            urls: [],
          }
          yield {
            ...fields,
            id: `${listed.owner} ${date ?? i} ${title}`,
            origin: `${file} (${i + 1})`,
            body: () => `${body}\n`,
          } satisfies OldPost
        }
      }
    },
  }
}
