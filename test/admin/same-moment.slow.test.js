// A server and a laptop sign the same index. The laptop is closed afterwards, so only the server can mend that.
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { Folder, page, titlesIn } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { FaultyNode } from '../support/proxy.js'

let near
let far
beforeAll(async () => {
  near = await FaultyNode.start()
  far = await FaultyNode.start(near.behind)
})
afterAll(async () => {
  await far.close()
  await near.close()
})

async function twoMachines() {
  const server = await Folder.blog(['ann'], near.env)
  await server.json('post', 'ann', 'First', 'Text')
  await server.json('aggregate')
  const laptop = server.copy()
  laptop.env = far.env
  return { server, laptop }
}

const isUpdate = ({ method, path }) => method === 'POST' && path.startsWith('/soc')

/** Runs `work`, and holds its first signed chunk after `skipped` others until `meanwhile` is over. */
async function overtaken(node, work, meanwhile, skipped = 0) {
  let [left, other] = [skipped]
  node.intercept = async (request) => {
    if (!isUpdate(request) || left-- !== 0) return
    other = meanwhile()
    await Promise.allSettled([other])
  }
  const result = await work()
  node.intercept = () => {}
  expect(await other).toBeDefined()
  return result
}

test.each([
  ['the server writes last', 'server', 0],
  ['the laptop is overtaken before its last look', 'laptop', 0],
  ['the laptop writes last', 'laptop', 1],
])('a new title and style and a new post all stay when %s', async (_, held, skipped) => {
  const { server, laptop } = await twoMachines()
  laptop.configure({ title: 'A new title' })
  laptop.write('templates/custom.css', '.from-the-laptop { color: red }')
  const onLaptop = () => laptop.json('aggregate')
  const onServer = () => server.json('aggregate')
  const post = () => server.json('post', 'ann', 'Second', 'Text')
  if (held === 'server') await post().then(() => overtaken(near, onServer, onLaptop))
  else await overtaken(far, onLaptop, () => post().then(onServer), skipped)

  await onServer()
  const home = await page(near.url, server.home)
  expect(titlesIn(home).sort()).toEqual(['First', 'Second'])
  expect(home).toContain('A new title')
  expect(home).toContain('.from-the-laptop')
  expect((await onServer()).changed).toBe(false)
})

test('a title that was taken back is not brought up again', async () => {
  const { server, laptop } = await twoMachines()
  await server.json('post', 'ann', 'Second', 'Text')
  laptop.configure({ title: 'For a moment' })
  await overtaken(
    near,
    () => server.json('aggregate'),
    () => laptop.json('aggregate'),
  )
  await laptop.json('aggregate')
  laptop.configure({ title: 'For good' })
  await laptop.json('aggregate')
  await server.json('aggregate')
  expect(await page(near.url, server.home)).toContain('For good')
})

test('a post that the laptop hides stays hidden when a host admits an author at that moment', async () => {
  const { server, laptop } = await twoMachines()
  const host = await server.serve('host', '--interval', '1')
  onTestFinished(() => host.stop())
  const bo = await overtaken(
    near,
    () => invited(server, host, 'bo'),
    () => laptop.json('author', 'hide', 'ann', 'first'),
  )
  await bo.json('post', 'bo', 'Welcome', 'Text')
  await soon(async () => expect(titlesIn((await raw(host, '/')).text)).toEqual(['Welcome']))
})
