// Time on the clock is no verdict on a post, an author or a node.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { withBlog } from '../../dist/folder/blog.js'
import { adminFeeds } from '../../dist/folder/own-feeds.js'
import { Session } from '../../dist/folder/session.js'
import { readHomeState, STATE_FILE } from '../../dist/formats/homepage.js'
import { Website } from '../../dist/swarm/manifests/website.js'
import { Folder, ROOT } from '../support/folder.js'

/** Runs a module that says when it has begun, is then stopped for a while, and prints its result. */
async function paused(ms, source) {
  const child = spawn(process.execPath, ['--input-type=module', '-e', source], { cwd: ROOT })
  await once(child.stderr, 'data')
  child.kill('SIGSTOP')
  await sleep(ms)
  child.kill('SIGCONT')
  return (await child.stdout.toArray()).join('').trim()
}
const unlessWindows = test.skipIf(process.platform === 'win32')

unlessWindows.concurrent('a pause of longer than the limit stops no post', async () => {
  const source = `
    import { Renderer } from './dist/folder/render/renderer.js'
    const renderer = new Renderer()
    let spent = 0
    const budget = { spent: (ms) => { spent += ms }, signal: new AbortController().signal }
    const render = () => renderer.render({ markdown: '> a\\nb\\n'.repeat(300), title: '', slug: '' }, budget)
    await render()
    const all = Promise.allSettled(Array.from({ length: 40 }, render))
    console.error('begun')
    console.log([...new Set((await all).map(({ status }) => status))].join(), spent < 4000)
    await renderer.close()`
  expect(await paused(4000, source)).toBe('fulfilled true')
})

unlessWindows.concurrent('a deadline does not pass during a pause', async () => {
  const source = `
    import { systemClock } from './dist/base/clock.js'
    systemClock.after(2000, () => console.log('deadline'))
    setTimeout(() => console.log('answer'), 3000)
    console.error('begun')`
  expect(await paused(4000, source)).toBe('answer\ndeadline')
})

test('a refusal that another release has stored is judged again', async () => {
  const blog = await Folder.blog(['alice'])
  await blog.json('aggregate')
  const stateIn = (work) =>
    withBlog({ dir: blog.dir, env: {} }, (opened) =>
      Session.run(opened, async (session) => {
        const feed = adminFeeds(opened).home
        const { root } = await session.head(feed)
        return { result: await work(await readHomeState(session.swarm, root), session, feed, root) }
      }),
    )
  const { result: empty } = await stateIn((_state, _session, _feed, root) => root)
  await blog.json('post', 'alice', 'Word', 'Word')
  await blog.json('aggregate')
  // The homepage as 0.4.0 left it: without the post, and sure that it has dealt with her update.
  await stateIn((state, session, feed) => {
    const refused = [{ slug: 'word', reason: 'the post takes over 3 s to render. Simplify or split it.' }]
    Object.assign(state.authors[0], { posts: 0, refused })
    const site = new Website(session.swarm, empty)
    site.writeJson(STATE_FILE, state)
    return session.publish(feed, site)
  })
  expect(await blog.json('aggregate')).toMatchObject({ problems: [], authors: [{ state: 'ok', posts: 1 }] })
})
