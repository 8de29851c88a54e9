/** Cards that have arrived by message. They only wait here: nobody is admitted without the admin. */

import { BlogError } from '../base/errors.js'
import { bareHex } from '../base/hex.js'
import type { Blog } from '../folder/blog.js'
import { readCard } from '../formats/card.js'
import { addAuthor } from './authors.js'

export const MAX_REQUESTS = 100

export interface JoinRequest {
  handle: string
  name: string
  owner: string
  received: string
  card: string
}

const queueOf = (blog: Blog) => blog.store.table<JoinRequest>('requests')
const keyOf = ({ handle, owner }: Pick<JoinRequest, 'handle' | 'owner'>) => `${handle} ${owner}`

/** Anybody can send anything, so what is not a valid card for this blog is dropped without a word. */
export function receiveCard(blog: Blog, home: string, message: string): JoinRequest | 'full' | undefined {
  let request: JoinRequest
  try {
    const { handle, name, owner } = readCard(message, home)
    request = { handle, name, owner, received: new Date().toISOString(), card: message }
  } catch (error) {
    if (error instanceof BlogError) return undefined
    throw error
  }
  const queue = queueOf(blog)
  return blog.store.transaction(() => {
    if (queue.get(keyOf(request))) return undefined
    if (queue.entries().length >= MAX_REQUESTS) return 'full'
    queue.set(keyOf(request), request)
    return request
  })
}

export const listRequests = async (blog: Blog) => ({
  requests: queueOf(blog)
    .entries()
    .map(([, request]) => request)
    .sort((a, b) => (a.received < b.received ? -1 : 1)),
})

/** `owner` is the start of an address, for when several people ask for one handle. */
async function matching(blog: Blog, handle?: string, owner = ''): Promise<JoinRequest[]> {
  const { requests } = await listRequests(blog)
  const found = requests.filter(
    (request) => (handle ?? request.handle) === request.handle && request.owner.startsWith(bareHex(owner)),
  )
  if (found.length === 0 && handle)
    throw new BlogError(`There is no such request from "${handle}". "blog author requests" lists them.`)
  return found
}

export async function approveRequest(blog: Blog, handle: string, owner?: string) {
  const [request, second] = (await matching(blog, handle, owner)) as [JoinRequest, JoinRequest?]
  if (second)
    throw new BlogError(
      `Several keys ask for "${handle}". Ask the author for theirs, and give it with --owner.`,
    )
  const author = await addAuthor(blog, { handle, card: request.card })
  queueOf(blog).set(keyOf(request), undefined)
  return author
}

/** With no handle, all of them. */
export async function rejectRequests(blog: Blog, handle?: string, owner?: string) {
  const requests = await matching(blog, handle, owner)
  for (const request of requests) queueOf(blog).set(keyOf(request), undefined)
  return { rejected: requests.length }
}
