import { randomBytes } from 'node:crypto'
import { unzipSync } from 'fflate'
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { FRAME } from '../../dist/formats/host.js'
import { makeChunk } from '../../dist/swarm/chunks/chunk.js'
import { launch, NO_BROWSER } from '../support/browser.js'
import { Device } from '../support/device.js'
import { Folder, titlesIn } from '../support/folder.js'
import { inFrontOf, invited, raw, soon } from '../support/host.js'
import { A, FaultyNode } from '../support/proxy.js'
import { pick, seeded } from '../support/random.js'
import { png } from '../support/studio-writer.js'

describe.skipIf(NO_BROWSER)('a writer in a browser', () => {
  let node
  let admin
  let host
  let front
  let browser
  /** Given each request to the host, and returns a status to refuse it with. */
  let refuse
  let writers = 0
  beforeAll(async () => {
    ;[node, browser] = await Promise.all([FaultyNode.start(), launch()])
    admin = await Folder.blog([], { ...node.env, BATCH_ID: A })
    host = await admin.serve('host')
    front = await inFrontOf(host, (request) => refuse?.(request))
  })
  afterEach(async () => {
    refuse = undefined
    node.intercept = () => {}
    for (const context of browser.contexts()) await context.close()
  })
  afterAll(async () => {
    await browser.close()
    front.close()
    await host.stop()
    await node.close()
  })

  const invite = async () =>
    (await admin.json('author', 'invite', `writer${++writers}`, '--url', front.url)).link

  async function joined() {
    const device = await Device.at(browser, front)
    await device.enter('join', { link: await invite(), name: `Writer ${writers}` })
    await device.call('codeKept')
    device.code = (await device.call('recoveryCode')).code
    return device
  }

  async function another({ code }) {
    const device = await Device.at(browser, front)
    await device.enter('signIn', { code })
    await device.settle()
    expect((await device.call('overview')).title).toBe('Test blog')
    return device
  }

  async function inTurn(...devices) {
    for (const device of devices) await device.settle()
  }

  const source = async ({ handle }, slug) => (await raw(host, `/posts/${handle}/${slug}/index.md`)).text
  const shown = (title) => soon(async () => expect(titlesIn((await raw(host, '/')).text)).toContain(title))
  const texts = async (device) =>
    Promise.all((await device.call('list', { limit: 1000 })).posts.map(({ path }) => device.read(path)))

  test('finishes joining at the next visit, if the answer to that was lost', async () => {
    const device = await Device.at(browser, front)
    const link = await invite()
    const admitted = new Promise((resolve) => {
      refuse = ({ url }) => url.endsWith('/account') && resolve() === undefined && 503
    })
    device.call('join', { link, name: 'Interrupted' }).catch(() => {})
    await admitted
    await device.page.close()
    refuse = undefined
    expect(await device.visit()).toMatchObject({ state: 'unkept', blog: 'Test blog' })
    await device.publish(await device.draft('After all', 'Text.'))
    await shown('After all')
  })

  test('is told why a link or a code does not let her in', async () => {
    const [first, second] = [await joined(), await Device.at(browser, front)]
    const { code } = await first.call('recoveryCode')
    await expect(second.call('signIn', { code: code.slice(0, -5) })).rejects.toThrow(/not complete/)
    await expect(second.call('join', { link: front.url, name: 'X' })).rejects.toThrow(/cut short/)
    await expect(first.call('join', { link: await invite(), name: 'X' })).rejects.toThrow(/Sign out first/)
    expect(await second.visit()).toEqual({ state: 'out' })
  })

  test('has her edits, renames and deletions follow her', async () => {
    const laptop = await joined()
    const [kept, dropped] = [await laptop.draft('Kept', 'One.'), await laptop.draft('Dropped', 'Gone.')]
    await laptop.settle()
    const phone = await another(laptop)
    await phone.write(kept, 'Two.')
    await phone.about('discard', dropped)
    await inTurn(phone, laptop)
    expect([await laptop.posts(), await laptop.read(kept)]).toEqual([['Kept: draft'], 'Two.'])
    expect((await laptop.call('trash')).total).toBe(1)

    await laptop.publish(kept)
    await inTurn(laptop, phone)
    expect(await phone.posts()).toEqual(['Kept: published'])
    await phone.write('kept.md', 'Three.')
    await inTurn(phone, laptop)
    expect([await laptop.posts(), await laptop.read('kept.md')]).toEqual([['Kept: changed'], 'Three.'])
    await laptop.publish('kept.md')
    await inTurn(laptop, phone)
    expect([await phone.posts(), await phone.read('kept.md')]).toEqual([['Kept: published'], 'Three.'])
    await soon(async () => expect(await source(laptop, 'kept')).toContain('Three.'))
  })

  test('keeps both texts if two devices changed one, and goes on typing in her own', async () => {
    const laptop = await joined()
    const path = await laptop.draft('Shared', 'Start.')
    await laptop.settle()
    const phone = await another(laptop)
    await phone.context.setOffline(true)
    const { hash, head } = await phone.write(path, 'From the phone.')
    await laptop.write(path, 'From the laptop.')
    await laptop.settle()
    expect(await phone.call('safety', { now: true })).toMatchObject({
      unsafe: [{ path, title: 'Shared' }],
      trouble: { kind: 'offline' },
    })
    await phone.context.setOffline(false)
    await phone.settle()
    const saved = await phone.about('save', path, {
      base: hash,
      head,
      changes: {},
      body: 'From the phone, again.',
    })
    expect(saved).toMatchObject({ path: expect.stringContaining('(conflict'), theirs: path })
    await inTurn(phone, laptop)
    for (const device of [laptop, phone])
      expect((await texts(device)).sort()).toEqual(['From the laptop.', 'From the phone, again.'])
  })

  test('loses no line that three devices add at random, with requests failing and tabs closing', async () => {
    const [random, first] = [seeded(27), await joined()]
    const paths = [await first.draft('One', 'one'), await first.draft('Two', 'two')]
    await first.settle()
    const devices = [first, await another(first), await another(first)]
    const faults = seeded(28)
    refuse = ({ url }) => url.includes('/locker/') && faults() < 0.1 && 500
    const lines = []
    for (let step = 0; step < 40; step++) {
      const [device, path, chance] = [pick(random, devices), pick(random, paths), random()]
      if (chance < 0.1) await device.visit()
      else if (chance < 0.5) await device.call('safety', { now: true })
      else {
        const { hash, document } = await device.about('open', path)
        lines.push(`line ${step}.`)
        const body = `${document.body}\n${lines.at(-1)}`
        await device.about('save', path, { base: hash, head: document.head, changes: {}, body })
      }
    }
    refuse = undefined
    await inTurn(...devices, ...devices)
    const [all, ...others] = await Promise.all(devices.map(async (device) => (await texts(device)).sort()))
    expect(others).toEqual([all, all])
    expect(lines.filter((line) => !all.join().includes(line))).toEqual([])
  })

  test.each([
    ['before anything is signed', (path) => path.startsWith('/stamps')],
    ['while its text is sent', (path) => path.startsWith('/chunks') || path.startsWith('/bytes')],
    ['while its update is sent', (path) => path.startsWith('/soc')],
  ])('has a publish finished by the next visit, if the tab is closed %s', async (when, isHeld) => {
    const device = await joined()
    const draft = await device.draft(`Closed ${when}`, 'Text.')
    const { base } = await device.about('plan', draft)
    const path = await device.about('name', draft)
    await device.settle()
    const reached = new Promise((resolve) => {
      const isFirst = isHeld('/stamps')
      if (isFirst) refuse = ({ url }) => !url.includes('/locker/') && resolve() === undefined && 503
      else
        node.intercept = ({ method, path }) =>
          method === 'POST' && isHeld(path) ? (resolve() ?? 'drop') : undefined
    })
    device.about('publish', path, { base }).catch(() => {})
    await reached
    await device.page.close()
    refuse = undefined
    node.intercept = () => {}
    await device.visit()
    await shown(`Closed ${when}`)
    await device.settle()
    expect(await device.posts()).toEqual([`Closed ${when}: published`])
  })

  /** Returns once the tab has been closed on a publish that is signed and not sent. */
  async function cutShort(device, draft) {
    const { base } = await device.about('plan', draft)
    const reached = new Promise((resolve) => {
      refuse = ({ url }) => (url.endsWith('/write') ? (resolve() ?? 503) : url.includes('/locker/') && 503)
    })
    device.about('publish', await device.about('name', draft), { base }).catch(() => {})
    await reached
    await device.page.close()
    // Requests of the closed tab may still be on their way.
    refuse = ({ url }) => url.endsWith('/write') && 503
  }

  test('does not have a publish finished if she has since deleted the post on another device', async () => {
    const laptop = await joined()
    const draft = await laptop.draft('Second thoughts', 'REGRET-MARK')
    await laptop.settle()
    await cutShort(laptop, draft)
    const phone = await another(laptop)
    await phone.about('discard', draft)
    await phone.settle()
    refuse = undefined
    await laptop.visit()
    await laptop.settle()
    expect([await laptop.posts(), node.marks]).toEqual([['Second thoughts: draft'], []])
  })

  test('sees a post as published if only the answer to that was lost', async () => {
    const device = await joined()
    const draft = await device.draft('Unheard', 'Text.')
    refuse = async ({ url, body, pass }) => {
      if (!url.endsWith('/write') || body[0] !== FRAME.signed) return undefined
      refuse = () => 503
      await pass()
      return 503
    }
    await expect(device.publish(draft)).rejects.toThrow(/cannot be reached/)
    refuse = undefined
    await shown('Unheard')
    await soon(async () => {
      await device.settle()
      expect(await device.posts()).toEqual(['Unheard: published'])
    })
  })

  test.each([
    ['the edit', (laptop, phone) => [phone, laptop, phone]],
    ['the publish', (laptop, phone) => [laptop, phone, laptop]],
  ])(
    'has one post with a conflict if one device edits what another publishes, and %s reaches the host first',
    async (_, order) => {
      const laptop = await joined()
      const draft = await laptop.draft('Gamma', 'Start.')
      await laptop.settle()
      const phone = await another(laptop)
      refuse = ({ url }) => url.includes('/locker/') && 500
      await phone.write(draft, 'From the phone.')
      await laptop.publish(draft)
      const [first, second] = order(laptop, phone)
      await second.context.setOffline(true)
      refuse = undefined
      await first.settle()
      await second.context.setOffline(false)
      await inTurn(second, first, second)
      for (const device of [laptop, phone]) {
        const paths = (await device.call('list')).posts.map(({ path }) => path).sort()
        expect(paths).toEqual([expect.stringMatching(/^gamma \(conflict/), 'gamma.md'])
        expect([await device.read(paths[0]), await device.read(paths[1])]).toEqual([
          'From the phone.',
          'Start.',
        ])
      }
    },
  )

  test('does not get back a post that she has unpublished and deleted elsewhere', async () => {
    const laptop = await joined()
    const path = await laptop.publish(await laptop.draft('Short-lived', 'Text.'))
    await laptop.settle()
    const phone = await another(laptop)
    await laptop.page.close()
    await phone.about('unpublish', path)
    await phone.about('discard', path)
    await phone.settle()
    await laptop.visit()
    await soon(async () => expect(await laptop.posts()).toEqual([]))
    await inTurn(laptop, phone)
    expect(await phone.posts()).toEqual([])
  })

  test("finds discarded changes in the trash on any device, and her profile and the blog's settings as they are now", async () => {
    const laptop = await joined()
    const { handle } = laptop
    const profile = { handle, name: 'First', bio: '', links: [], avatar: '' }
    await laptop.call('publishProfile', profile)
    const phone = await another(laptop)
    expect(await phone.call('profile', { handle })).toMatchObject({ name: 'First' })
    await laptop.call('publishProfile', { ...profile, name: 'Second' })
    expect(await phone.call('publishProfile', { ...profile, name: 'Third' })).toEqual({ problems: [] })
    expect(await laptop.call('profile', { handle })).toMatchObject({ name: 'Third' })

    const path = await laptop.publish(await laptop.draft('Reverted', 'Text.'))
    await laptop.write(path, 'Discarded.')
    await laptop.about('revert', path)
    await inTurn(laptop, phone)
    const [{ name }] = (await phone.call('trash')).posts
    expect((await phone.call('trashed', { handle, name })).text).toContain('Discarded.')

    admin.configure({ timezone: 'Asia/Tokyo' })
    await soon(async () => {
      await laptop.visit()
      expect((await laptop.call('overview')).timezone).toBe('Asia/Tokyo')
    })
  })

  test('sends a post again that a host without a node has lost to a restore', async () => {
    const own = await Folder.blog([], { BLOG_KEY_PASSWORD: 'a long password' })
    let server = await own.serve('host')
    onTestFinished(() => server.stop())
    const device = await Device.at(browser, server)
    const { link } = await own.json('author', 'invite', 'dana', '--url', server.url)
    await device.enter('join', { link, name: 'Dana' })
    await device.publish(await device.draft('Before', 'Text.'))
    await own.json('backup', own.path('../restored.backup'))
    await device.publish(await device.draft('After', 'Text.'))
    await server.stop()
    const restored = new Folder(own.env)
    await restored.json('restore', own.path('../restored.backup'))
    server = await restored.serve('host', '--port', new URL(server.url).port)
    await device.visit()
    await soon(async () => expect(titlesIn((await raw(server, '/')).text)).toEqual(['After', 'Before']))
  })

  test('edits and unpublishes a post on a device that never had its picture, and loses none', async () => {
    const laptop = await joined()
    const [draft, picture] = [await laptop.draft('Pictured', ''), await png(700, 400)]
    const href = await laptop.upload(draft, 'image.png', picture)
    await laptop.write(draft, `![A field](${href})`)
    const path = await laptop.publish(draft)
    await laptop.settle()

    const phone = await another(laptop)
    expect(await phone.posts()).toEqual(['Pictured: published'])
    await phone.write(path, `${await phone.read(path)}\n\nMore.`)
    expect(await phone.about('plan', path)).toMatchObject({ notes: [], files: [{ bytes: picture.length }] })
    await phone.publish(path)
    await phone.about('unpublish', path)
    await phone.settle()

    const wiped = await another(laptop)
    expect(await wiped.posts()).toEqual(['Pictured: draft'])
    expect((await wiped.about('picture', path, { href })).equals(picture)).toBe(true)
    await laptop.settle()
    expect([await laptop.posts(), await laptop.read(path)]).toEqual([
      ['Pictured: draft'],
      await wiped.read(path),
    ])
  })

  test('never gives a new post the address of one that this device has not opened', async () => {
    const laptop = await joined()
    await laptop.publish(await laptop.draft('Twice', 'First.'))
    await laptop.settle()
    const phone = await another(laptop)
    expect(await phone.publish(await phone.draft('Twice', 'Second.'))).toBe('twice-2.md')
    expect(await source(laptop, 'twice')).toContain('First.')
  })

  test('opens a long archive with its newest posts, and fetches no text but the one that she opens', async () => {
    const folder = await invited(admin, front, `writer${++writers}`)
    for (let n = 1; n <= 90; n++)
      folder.writePost(
        `${folder.handle}/p${n}.md`,
        { title: `Post ${n}`, date: `${1930 + n}-01-01` },
        `${'Words. '.repeat(40)}\n\nEND-OF-${n}.`,
      )
    await folder.json('publish')
    await folder.json('key', 'export', folder.handle, 'code.txt', '--recovery-code')
    const device = await Device.at(browser, front)
    const asked = []
    refuse = ({ url, body }) => void (url.endsWith('/read') && asked.push(body.toString('hex')))
    await device.enter('signIn', { code: folder.read('code.txt') })
    await soon(async () => expect((await device.call('list')).posts[0]).toMatchObject({ title: 'Post 90' }))
    expect((await device.call('list', { query: 'post 17' })).posts).toMatchObject([{ path: 'p17.md' }])
    expect(await device.read('p17.md')).toContain('END-OF-17')
    await device.publish(await device.draft('The latest', 'Text.'))
    const isFetched = (n) =>
      asked.some((hex) =>
        hex.includes(makeChunk(Buffer.from(folder.read(`content/${folder.handle}/p${n}.md`))).address),
      )
    expect(Array.from({ length: 90 }, (_, i) => i + 1).filter(isFetched)).toEqual([17])
  })

  test('has her texts kept while a picture is over her quota, and hears why that is not', async () => {
    const device = await joined()
    await admin.json('author', 'quota', device.handle, '1MB')
    const path = await device.draft('Heavy', '')
    const href = await device.upload(
      path,
      'big.png',
      Buffer.concat([await png(50, 50), randomBytes(2 << 20)]),
      'original',
    )
    await device.write(path, `![Big](${href})`)
    await device.draft('Light', 'Small.')
    await soon(async () =>
      expect(await device.call('safety', { now: true })).toMatchObject({
        unsafe: [{ title: 'Heavy' }],
        trouble: { kind: 'refused', message: expect.stringContaining('space') },
      }),
    )
    await expect(device.call('signOut')).rejects.toThrow(/only on this device/)
    await device.about('discard', path)
    expect((await device.call('safety', { now: true })).unsafe).toMatchObject([
      { title: 'Heavy, in the trash' },
    ])
    const [{ name }] = (await device.call('trash')).posts
    await device.write((await device.call('undelete', { handle: device.handle, name })).path, 'No picture.')
    await device.settle()
    expect((await texts(await another(device))).sort()).toEqual(['No picture.', 'Small.'])
  })

  test('fills the locker again if the host has lost it', async () => {
    const device = await joined()
    await device.draft('Only here', 'Still here.')
    await device.settle()
    admin.remove('.blog/lockers')
    await inTurn(device, device)
    expect(await texts(await another(device))).toEqual(['Still here.'])
  })

  test('downloads all her posts and drafts as a folder that the command goes on with', async () => {
    const laptop = await joined()
    const draft = await laptop.draft('Out', '')
    await laptop.write(draft, `![A field](${await laptop.upload(draft, 'field.png', await png(60, 40))})`)
    await laptop.publish(draft)
    await laptop.draft('Not out', 'A secret.')
    await laptop.settle()
    const phone = await another(laptop)

    const folder = new Folder()
    for (const [name, bytes] of Object.entries(unzipSync(await phone.call('download'))))
      folder.write(name, bytes)
    expect(Object.keys(folder.files(`content/${phone.handle}`)).join(' ')).toMatch(
      /media\/field-\w+\.png out\.md untitled-\w+\.md$/,
    )
    folder.write('code.txt', (await phone.call('recoveryCode')).code)
    await folder.json('key', 'import', phone.handle, 'code.txt')
    const { authors } = await folder.json('publish')
    expect(authors).toMatchObject([{ added: [], updated: [], removed: [] }])
    expect(node.requests.some(({ body }) => body.includes('A secret'))).toBe(false)
  })

  test('leaves nothing on a device that she has signed out of', async () => {
    const device = await joined()
    await device.draft('Mine', 'Text.')
    const code = await device.call('recoveryCode')
    expect(await device.call('signOut')).toEqual({ state: 'out' })
    const rows = await device.page.evaluate(async () => {
      const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
      const database = await done(indexedDB.open('waggle /'))
      return done(database.transaction('rows').objectStore('rows').getAllKeys())
    })
    expect(rows).toEqual([])
    expect(await device.visit()).toEqual({ state: 'out' })
    await device.enter('signIn', code)
    expect(await device.posts()).toEqual(['Mine: draft'])
  })
})
