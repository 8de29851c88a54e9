/** The use cases that a script would call. Whatever is exported here is kept for good: see docs/commands.md. */

import {
  type AggregateResult as Aggregated,
  type AggregateOptions,
  aggregate as aggregateBlog,
} from './admin/aggregate.js'
import { type PostResult as Posted, type PostOptions, post as writePost } from './author/new-post.js'
import {
  type PublishResult as Published,
  type PublishOptions,
  publish as publishBlog,
} from './author/publish.js'
import { type BlogOptions, withBlog } from './folder/blog.js'
import { type Worded, worded } from './problems/problem.js'
import { type ReadResult, read as readBlog } from './reader/read.js'

export { BlogError } from './base/errors.js'
export type { BlogOptions, ReadResult }
export type AggregateResult = Worded<Aggregated>
export type PostResult = Worded<Posted>
export type PublishResult = Worded<Published>

export const post = (options: BlogOptions & PostOptions): Promise<PostResult> =>
  writePost(options).then(worded)

export const publish = (options: BlogOptions & PublishOptions = {}): Promise<PublishResult> =>
  withBlog(options, (blog) => publishBlog(blog, options)).then(worded)

export const aggregate = (
  options: BlogOptions & Pick<AggregateOptions, 'rebuild'> = {},
): Promise<AggregateResult> => withBlog(options, (blog) => aggregateBlog(blog, options)).then(worded)

export const read = (options: BlogOptions & { address?: string } = {}): Promise<ReadResult> =>
  withBlog(options, (blog) => readBlog(blog, options.address), 'visit')
