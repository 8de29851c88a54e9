// Links to drafts, from the command line.
import { createDecipheriv } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { raw, soon } from '../support/host.js'
import { hostedBlog } from '../support/inbox.js'

async function opened({ host }, link) {
  const [, id, key] = /#(\w+)\.(\w+)$/.exec(link)
  const { status, bytes } = await raw(host, `/.waggle/draft/${id}`)
  if (status !== 200) return status
  const cipher = createDecipheriv('aes-256-gcm', Buffer.from(key, 'hex'), bytes.subarray(0, 12))
  cipher.setAuthTag(bytes.subarray(12, 28))
  return String(Buffer.concat([cipher.update(bytes.subarray(28)), cipher.final()]))
}

test('a link has the draft as it was, without private notes, until it expires or is ended', async () => {
  const blog = await hostedBlog({ anna: 'author' })
  const { admin, anna } = blog
  const write = (name, text) => anna.writePost(`anna/${name}.md`, { title: `The ${name}`, draft: true }, text)
  for (const name of ['one', 'two']) write(name, `DRAFTED ${name} <!-- PRIVATE -->`)
  const [one, two] = [await anna.json('share', 'anna', 'one'), await anna.json('share', 'anna', 'The two')]
  const brief = await anna.json('share', 'anna', 'two.md', '--days', '0.00002')
  write('one', 'Changed.')
  expect(Math.round((Date.parse(one.expires) - Date.now()) / 86_400_000)).toBe(7)
  expect(await opened(blog, one.link)).toContain('DRAFTED one')
  expect(await opened(blog, one.link)).not.toContain('PRIVATE')
  await soon(async () => expect(await opened(blog, brief.link)).toBe(404))

  await blog.restart('SIGKILL')
  expect(await anna.json('share', 'anna', 'one', '--stop')).toMatchObject({ stopped: 1 })
  expect([await opened(blog, one.link), await opened(blog, two.link)]).toEqual([
    404,
    expect.stringContaining('DRAFTED two'),
  ])
  await anna.json('share', 'anna', '--stop')
  await blog.settled()
  expect([readdirSync(admin.path('.blog/inbox/drafts')), blog.received().includes('DRAFTED')]).toEqual([
    [],
    false,
  ])
})
