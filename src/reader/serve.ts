import { ownAddress } from '../folder/address.js'
import { type Blog, DEFAULT_PORT } from '../folder/blog.js'
import { readIdentity } from '../folder/identity.js'
import { startGateway } from '../gateway/gateway.js'

/** Serves the local store until the result is closed. */
export async function serve(blog: Blog, port = DEFAULT_PORT) {
  const home = () => ownAddress(blog) ?? readIdentity(blog).address
  const server = await startGateway(blog.store, port, home)
  if (blog.node)
    blog.reporter.info(`This serves what the local store holds. The live blog is on ${blog.node.client.url}.`)
  return { ...server, home: home() }
}
