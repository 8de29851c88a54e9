/** The use cases that a script would call. Whatever is exported here is kept for good: see docs/commands.md. */

import { type AggregateOptions, type AggregateResult, aggregate as aggregateBlog } from './admin/aggregate.js'
import { type PostOptions, type PostResult, post as writePost } from './author/new-post.js'
import { type PublishOptions, type PublishResult, publish as publishBlog } from './author/publish.js'
import { type BlogOptions, withBlog } from './folder/blog.js'
import { type ReadResult, read as readBlog } from './reader/read.js'

export { BlogError } from './base/errors.js'
export type { AggregateResult, BlogOptions, PostResult, PublishResult, ReadResult }

export const post = (options: BlogOptions & PostOptions): Promise<PostResult> => writePost(options)

export const publish = (options: BlogOptions & PublishOptions = {}): Promise<PublishResult> =>
  withBlog(options, (blog) => publishBlog(blog, options))

export const aggregate = (
  options: BlogOptions & Pick<AggregateOptions, 'rebuild'> = {},
): Promise<AggregateResult> => withBlog(options, (blog) => aggregateBlog(blog, options))

export const read = (options: BlogOptions & { address?: string } = {}): Promise<ReadResult> =>
  withBlog(options, (blog) => readBlog(blog, options.address), 'visit')
