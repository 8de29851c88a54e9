/** A folder made by the scripts of Swarm's "Multi-Author Blog" guide. Its keys and feeds are taken over. */
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { BlogError } from '../base/errors.js'
import { type Blog, readDotEnv } from '../folder/blog.js'
import { asHex, isHttpUrl } from '../folder/config.js'
import { readText } from '../folder/files.js'
import { HOME_TOPIC, homeFeedOf, INDEX_TOPIC, topicOf } from '../folder/own-feeds.js'
import { asOwner, type Member, newMember } from '../formats/author-list.js'
import { validate } from '../formats/entry.js'
import { ADMIN, handleFor } from '../post/names.js'
import { Signer } from '../swarm/chunks/signer.js'
import { feedAddress } from '../swarm/feeds/feed.js'
import type { OldBlog, OldPost } from './model.js'

const Config = v.looseObject({ topics: v.record(v.string(), v.string()) })
const Authors = v.array(v.object({ name: v.string(), topic: v.string(), owner: v.string() }))
const Posts = v.array(
  v.object({ title: v.string(), body: v.optional(v.string(), ''), date: v.optional(v.string()) }),
)

export const isGuideFolder = (dir: string): boolean =>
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

export interface GuideBlog extends OldBlog {
  /** Stores the keys and topics. Returns the members, and what could not be taken over. */
  adopt(blog: Blog): { members: Member[]; problems: string[] }
}

export function guideBlog(dir: string): GuideBlog {
  const config = readChecked(dir, 'config.json', Config)
  const keys = Object.entries(config).flatMap(([role, value]) => {
    const signer = Signer.fromHex(String((value as { privateKey?: unknown } | null)?.privateKey))
    return signer ? [{ role, signer }] : []
  })
  const authors = readChecked(dir, 'authors.json', Authors).map(({ name, topic, owner }) => {
    const key = keys.find(({ signer }) => signer.owner === asOwner(owner))
    const role = key?.role ?? name.toLowerCase()
    const file = `${role.replace(/[/\\]/g, '')}-posts.json`
    return {
      member: newMember({ name, topic, owner: asOwner(owner) ?? '', handle: handleFor(role) }),
      signer: key?.signer,
      file,
    }
  })

  function adopt(blog: Blog) {
    const problems: string[] = []
    const admin = keys.find(({ role }) => role === ADMIN)?.signer
    const clash = authors.find(
      ({ member, signer }) => signer && (blog.keys.find(member.handle) ?? signer).owner !== signer.owner,
    )
    if (clash)
      throw new BlogError(
        `There is another key for "${clash.member.handle}" here, and it is never replaced. Import into an empty folder.`,
      )
    const usualTopics =
      (config.topics.index ?? INDEX_TOPIC) === INDEX_TOPIC &&
      (config.topics.home ?? HOME_TOPIC) === HOME_TOPIC
    if (admin && usualTopics && blog.keys.add(ADMIN, admin).owner === admin.owner) {
      blog.saveConfig({ address: feedAddress(homeFeedOf(admin.owner)) })
    } else {
      problems.push(
        `The old homepage's address is not taken over. That needs its admin key, the topics ${INDEX_TOPIC} and ${HOME_TOPIC}, and a folder with no other admin key.`,
      )
    }
    for (const { member, signer } of authors) {
      if (signer) blog.keys.add(member.handle, signer)
      if (signer && member.topic !== topicOf(member.handle))
        blog.saveConfig({ topics: { ...blog.config.topics, [member.handle]: member.topic } })
    }
    // The feeds go on at their next index only through a node that has them.
    const { BEE_URL = '', BATCH_ID = '' } = readDotEnv(dir, blog.reporter)
    if (!blog.node && isHttpUrl(BEE_URL) && !new URL(BEE_URL).username)
      blog.saveConfig({ bee: BEE_URL, batch: asHex(BATCH_ID) })
    else if (!blog.node)
      blog.reporter.warn(
        'Publish with --bee, through a node that has the old feeds, so that they go on where they are.',
      )
    return { members: authors.map(({ member }) => member).filter(({ owner }) => owner), problems }
  }

  return {
    kind: "Swarm's guide",
    root: dir,
    mediaDirs: [],
    adopt,
    *posts(skipped) {
      for (const { member, signer, file } of authors) {
        const posts = readChecked(dir, file, Posts)
        if (!signer && posts.length > 0)
          skipped(file, `is not imported, because config.json has no key for ${member.name}.`)
        for (const [i, { title, body, date }] of signer ? posts.entries() : []) {
          const author = { name: member.name, handle: member.handle, fixed: true }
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
            id: `${member.owner} ${date ?? i} ${title}`,
            origin: `${file} (${i + 1})`,
            body: () => `${body}\n`,
          } satisfies OldPost
        }
      }
    },
  }
}
