/** The topics of a blog's feeds. */
import { type Feed, feedOf } from '../swarm/feeds/feed.js'

export const topicOf = (handle: string): string => `${handle}-posts`

export const [INDEX_TOPIC, HOME_TOPIC] = ['blog-index', 'blog-home']
export const indexFeedOf = (owner: string): Feed => feedOf(owner, INDEX_TOPIC)
export const homeFeedOf = (owner: string): Feed => feedOf(owner, HOME_TOPIC)
