import { expect, test } from 'vitest'
import { Folder } from '../support/folder.js'

test.each([
  ['posts that name nobody', ['', ''], [], { 'zoe-lee': 'Zoë Lee' }],
  ['those, under the handle that is given', [''], ['--author', 'z'], { z: 'Zoë Lee' }],
  ['the only author', ['webmaster', 'webmaster'], [], { webmaster: 'Zoë Lee' }],
  ['a login that wrote nearly all', ['Bob', ...Array(9).fill('zl')], [], { zl: 'Zoë Lee', bob: 'Bob' }],
  ['nobody who has a name', ['bob', ...Array(9).fill('Ann')], [], { ann: 'Ann', bob: 'bob' }],
  ['no guest', ['', 'Bob'], [], { 'zoe-lee': 'Zoë Lee', bob: 'Bob' }],
  ['none of several', ['Ann', 'Bob'], [], { ann: 'Ann', bob: 'Bob' }],
])('--name is the byline of %s', async (_, authors, flags, bylines) => {
  const [old, blog] = [new Folder(), new Folder()]
  for (const [i, author] of authors.entries())
    old.write(`_posts/2020-01-02-post-${i}.md`, `---\ntitle: Post\nauthor: ${author}\n---\nText`)
  await blog.json('import', old.dir, '--name', 'Zoë Lee', ...flags)
  await blog.json('publish')
  await blog.json('aggregate')
  const listed = (await blog.json('author', 'list')).authors
  expect(Object.fromEntries(listed.map(({ handle, name }) => [handle, name]))).toEqual(bylines)
  for (const [handle, name] of Object.entries(bylines))
    expect(blog.read(`content/${handle}/_profile.md`)).toContain(name)
})
