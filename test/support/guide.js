import { randomBytes } from 'node:crypto'
import { Bee, PrivateKey, Topic } from '@ethersphere/bee-js'

/** A blog with the feeds and files that the scripts of Swarm's "Multi-Author Blog" guide leave, made with the same calls. */
export async function guideBlog({ url, batch }, postsByName) {
  const bee = new Bee(url)
  const config = { topics: {}, manifests: {} }
  const files = {}

  async function publish(name, role, topic, fileName, contentType, versions) {
    config[role] ??= { privateKey: randomBytes(32).toString('hex') }
    const key = new PrivateKey(config[role].privateKey)
    config[role].owner = key.publicKey().address().toHex()
    for (const content of versions) {
      const { reference } = await bee.uploadFile(batch, content, fileName, { contentType })
      await bee.makeFeedWriter(Topic.fromString(topic), key).upload(batch, reference)
    }
    config.topics[name] = topic
    config.manifests[name] = (
      await bee.createFeedManifest(batch, Topic.fromString(topic), config[role].owner)
    ).toHex()
  }

  const authors = []
  for (const [name, posts] of Object.entries(postsByName)) {
    const role = name.toLowerCase()
    await publish(role, role, `${role}-posts`, 'index.html', 'text/html', [
      `<h1>${name}</h1>`,
      ...posts.map(({ title }) => `<h2>${title}</h2>`),
    ])
    authors.push({
      name,
      topic: `${role}-posts`,
      owner: config[role].owner,
      feedManifest: config.manifests[role],
    })
    if (posts.length > 0) files[`${role}-posts.json`] = posts
  }
  await publish('index', 'admin', 'blog-index', 'authors.json', 'application/json', [JSON.stringify(authors)])
  await publish('home', 'admin', 'blog-home', 'index.html', 'text/html', ['<h1>Home</h1>'])
  return { config, files: { ...files, 'config.json': config, 'authors.json': authors } }
}
