/*
 * What has been let out of the inbox, in the index feed beside the list of authors. So the aggregator needs no inbox to
 * build the homepage again, and all of it outlives the host.
 */

import * as v from 'valibot'
import { checkVersion } from '../../base/errors.js'
import { DOWNLOAD } from '../../post/content-types.js'
import { LIMITS } from '../../post/limits.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { invalid } from '../../swarm/chunks/errors.js'
import { Manifest } from '../../swarm/manifests/manifest.js'
import { siteParts } from '../../swarm/manifests/walk.js'
import type { Website } from '../../swarm/manifests/website.js'
import { Comment, CommentId } from '../comments.js'
import { Entry, Instant } from '../entry.js'
import { readJsonAt } from '../parts/json-file.js'
import { list, validate } from '../parts/schema.js'
import { namesOf, refsOf, revisionMark, SignedPost, termsOf } from './signed-post.js'

export const APPROVED_VERSION = 1
const version = v.literal(APPROVED_VERSION)
const [POSTS, COMMENTS] = ['approved/', 'comments/']

/** It is signed for as long as its author's own site lacks it. */
const Approval = v.union([SignedPost, v.object({ entry: Entry, at: v.optional(Instant) })])
export type Approval = v.InferOutput<typeof Approval>

export const ApprovedPosts = v.object({
  version,
  /** Its author is a contributor, and these are all the posts that the homepage may show of hers. */
  isAll: v.optional(v.literal(true)),
  posts: list(Approval, LIMITS.catalogueItems),
})
export type ApprovedPosts = Omit<v.InferOutput<typeof ApprovedPosts>, 'version'>

export const ApprovedComments = v.object({
  version,
  comments: list(Comment, LIMITS.commentsPerPost),
  /** Those of the post's own file of comments that are taken off the page. */
  removed: list(CommentId, LIMITS.commentsPerPost),
})
export type ApprovedComments = Omit<v.InferOutput<typeof ApprovedComments>, 'version'>

export const NO_COMMENTS: ApprovedComments = { comments: [], removed: [] }

export const isSigned = (approval: Approval): approval is SignedPost => 'signature' in approval

export const contentOf = (approval: Approval): { entry: Entry; at?: string } =>
  isSigned(approval) ? termsOf(approval) : approval

export const commentsPath = (handle: string, slug: string): string => `${COMMENTS}${handle}/${slug}.json`

export const isWithoutComments = ({ comments, removed }: ApprovedComments): boolean =>
  comments.length + removed.length === 0

export const postOfComments = (path: string) => {
  const [, handle = '', name = ''] = path.split('/')
  return { handle, slug: name.slice(0, -'.json'.length) }
}

/** One version of those files, and the changes that the next will have. */
export class Approved {
  private readonly manifest: Manifest
  private readonly changes = new Map<string, ApprovedPosts | ApprovedComments>()
  private anyComments?: Promise<boolean>

  constructor(
    source: ChunkSource,
    readonly root?: Address,
  ) {
    this.manifest = new Manifest(source, root)
  }

  get isChanged(): boolean {
    return this.changes.size > 0
  }

  private async has(prefix: string): Promise<boolean> {
    return !(await this.manifest.entries(prefix).next()).done
  }

  hasComments(): Promise<boolean> {
    this.anyComments ??= this.has(COMMENTS)
    return this.anyComments
  }

  async isEmpty(): Promise<boolean> {
    return !(await this.hasComments()) && !(await this.has(POSTS))
  }

  private async read<S extends v.GenericSchema>(path: string, schema: S) {
    const data = this.changes.has(path)
      ? { version: APPROVED_VERSION, ...this.changes.get(path) }
      : await readJsonAt(this.manifest, path)
    checkVersion(path, data, APPROVED_VERSION)
    return data === undefined ? undefined : validate(schema, data, (why) => invalid(`${path}: ${why}`))
  }

  async posts(handle: string): Promise<ApprovedPosts> {
    const { isAll, posts = [] } = (await this.read(`${POSTS}${handle}.json`, ApprovedPosts)) ?? {}
    return { isAll, posts }
  }

  async setPosts(handle: string, { isAll, posts }: ApprovedPosts): Promise<void> {
    if (JSON.stringify({ isAll, posts }) !== JSON.stringify(await this.posts(handle)))
      this.changes.set(`${POSTS}${handle}.json`, { isAll, posts })
  }

  /** It takes the place of any earlier approval of the post. A text from before that one, as out of a backup, does not. */
  async addPost(handle: string, approval: Approval): Promise<void> {
    const [{ isAll, posts }, { entry }] = [await this.posts(handle), contentOf(approval)]
    const earlier = posts.filter((each) => namesOf(entry).includes(contentOf(each).entry.slug))
    const terms = isSigned(approval) && termsOf(approval)
    const isLater = ({ at = '', entry }: ReturnType<typeof contentOf>) =>
      terms && at >= terms.at && !terms.replaces.includes(revisionMark(entry))
    if (earlier.map(contentOf).some(isLater)) return
    await this.setPosts(handle, {
      isAll,
      posts: [...posts.filter((each) => !earlier.includes(each)), approval],
    })
  }

  async commentsAt(path: string): Promise<ApprovedComments> {
    const { comments = [], removed = [] } = (await this.read(path, ApprovedComments)) ?? {}
    return { comments, removed }
  }

  async comments(handle: string, { slug }: Pick<Entry, 'slug'>): Promise<ApprovedComments> {
    return (await this.hasComments()) ? this.commentsAt(commentsPath(handle, slug)) : NO_COMMENTS
  }

  async setComments(path: string, comments: ApprovedComments): Promise<void> {
    if (JSON.stringify(comments) === JSON.stringify(await this.commentsAt(path))) return
    this.changes.set(path, comments)
    this.anyComments = Promise.resolve(true)
  }

  /** Of one author's posts, or of all. */
  async commentPaths(handle?: string): Promise<string[]> {
    const paths: string[] = []
    for await (const [path] of this.manifest.entries(handle ? `${COMMENTS}${handle}/` : COMMENTS))
      paths.push(path)
    return paths
  }

  /** The authors and the files of comments that another version has otherwise, or lacks. */
  async differingFrom(other?: Address): Promise<{ handles: string[]; commentPaths: string[] }> {
    const { root, manifest } = this
    const newIn = async (one?: Address, base?: Address) =>
      one ? (await siteParts(manifest.source, one, { base })).files : []
    const paths = [
      ...new Set([...(await newIn(root, other)), ...(await newIn(other, root))].map(({ path }) => path)),
    ]
    return {
      handles: paths.flatMap((path) => /^approved\/([^/]+)\.json$/.exec(path)?.[1] ?? []),
      commentPaths: paths.filter((path) => path.startsWith(COMMENTS)),
    }
  }

  /** `site` is an edit of this version, or has nothing in it. A new comment changes only the end of its file. */
  async writeTo(site: Website): Promise<void> {
    for (const [path, file] of this.changes) {
      if ('posts' in file) await this.placeFiles(site, path.replace(/\.json$/, '/'), file)
      if ('posts' in file ? !file.isAll && file.posts.length === 0 : isWithoutComments(file))
        site.remove(path)
      else site.writeJson(path, { version: APPROVED_VERSION, ...file })
    }
  }

  /** Only what a manifest holds is delivered and kept, and no author's holds these yet. */
  private async placeFiles(site: Website, folder: string, { posts }: ApprovedPosts): Promise<void> {
    for await (const [path] of site.base.entries(folder)) site.remove(path)
    for (const ref of posts.filter(isSigned).flatMap((post) => refsOf(termsOf(post).entry)))
      site.place(folder + ref.slice(0, 16), ref, DOWNLOAD)
  }
}
