import { ownAddress, resolveAddress } from '../folder/address.js'
import { type Blog, DEFAULT_PORT } from '../folder/blog.js'
import { cidOf, contentHashOf } from '../swarm/chunks/cid.js'

/** The other ways to write an address. By default, the blog's. */
export async function names(blog: Blog, given?: string) {
  const address = await resolveAddress(blog, given ?? ownAddress(blog))
  const cid = cidOf(address)
  const node = new URL(blog.node?.client.url ?? `http://localhost:${DEFAULT_PORT}`)
  const gateway = blog.config.gateway && new URL(blog.config.gateway)
  // A node serves subdomains under this name, and only to its own machine.
  const subdomainUrl = gateway
    ? `${gateway.protocol}//${cid}.${gateway.host}/`
    : `http://${cid}.swarm.localhost:${node.port || 1633}/`
  return {
    address,
    cid,
    url: blog.urlOf(address),
    subdomainUrl,
    bzz: `bzz://${address}`,
    contentHash: contentHashOf(address),
  }
}
