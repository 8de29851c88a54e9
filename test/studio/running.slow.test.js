import { describe, expect, onTestFinished, test } from 'vitest'
import { receiveCard } from '../../dist/admin/requests.js'
import { withBlog } from '../../dist/folder/blog.js'
import { makeCard } from '../../dist/formats/card.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'
import { NO_BROWSER } from '../support/browser.js'
import { Folder, page, titlesIn } from '../support/folder.js'
import { raw, soon } from '../support/host.js'
import { sellPostage } from '../support/market.js'
import { A, B, FaultyNode } from '../support/proxy.js'
import { picture } from '../support/rich-blog.js'
import { siteOf } from '../support/site.js'
import { studioBrowser } from '../support/studio-user.js'

const homepageOf = async (blog) => (await siteOf(blog, blog.home))['index.html']

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  test('from an empty folder and a link to a post with a pasted picture, which the admin hides, and a backup restores', async () => {
    const blog = await Folder.blog()
    const host = await blog.serve('host')
    onTestFinished(() => host.stop())
    const admin = await open(blog)
    await admin.link('Authors').click()
    await admin.click('Invite')
    await admin.fill({ 'Their handle': 'dana', "The blog's address": host.url })
    await admin.click('Make the link')
    const link = await admin.box('Invitation link').inputValue()
    await admin.click('Close')

    const dana = await open(new Folder())
    await dana.click(/^Join by invitation/)
    await dana.fill({ 'Invitation link': link, 'Your name': 'Dana' })
    await dana.click('Join')
    await dana.fill({
      'Choose a password for the backup': 'long enough',
      'The password again': 'long enough',
    })
    const [backup] = await Promise.all([
      dana.page.waitForEvent('download'),
      dana.click('Download the backup'),
    ])
    await dana.link('Go to your posts').click()
    await dana.write('My hive', 'It hums.')
    await dana.give('paste', {}, await picture(700, 300).png().toBuffer())
    await dana.box('Description of the picture').fill('A green hive')
    await dana.click('Publish')
    await dana.sees(/1 file: image\.png/)
    await dana.sees(/of your quota/)
    await dana.click('Publish now')
    const url = await dana.link('View post').getAttribute('href')
    expect(titlesIn((await raw(host, '/')).text)).toEqual(['My hive'])
    const [, src] = /<img [^>]*?src="([^"]+)"[^>]*alt="A green hive"/.exec(await (await fetch(url)).text())
    expect((await fetch(new URL(src, url))).headers.get('content-type')).toMatch(/^image\//)
    expect([dana.errors, dana.requests.filter((each) => !each.startsWith(dana.studio.origin))]).toEqual([
      [],
      [],
    ])

    await admin.click('Dana')
    await admin.click('Hide: My hive')
    await admin.sees('off the homepage')
    await soon(async () =>
      expect([titlesIn((await raw(host, '/')).text), (await fetch(url)).status]).toEqual([[], 404]),
    )

    const laptop = new Folder()
    const again = await open(laptop)
    await again.click(/^Restore from a key/)
    await again.page.getByLabel('The backup file').setInputFiles(await backup.path())
    await expect.poll(() => again.box('Where to fetch from').inputValue()).toContain(host.url)
    await again.fill({ 'Its password': 'wrong' })
    await again.click('Restore')
    await again.page
      .getByRole('alert')
      .getByText(/password/)
      .waitFor()
    await again.fill({ 'Its password': 'long enough' })
    await again.click('Restore')
    await again.link('Posts').click()
    await again.link('My hive').waitFor()
    expect(laptop.has('content/dana/media/image.png')).toBe(true)
  })

  test('a blog is started, given a profile and a menu, and taken live for the price that was shown', async () => {
    const node = await FaultyNode.start()
    onTestFinished(() => node.close())
    const market = sellPostage(node)
    node.batches.delete(B)
    const blog = new Folder()
    const user = await open(blog)
    await user.click(/^Start a blog/)
    await user.fill({ "The blog's name": 'Hive', 'Your name': 'Zoë Lee' })
    await user.click('Start')
    await user.link('Profile').click()
    await user.fill({ 'About you': 'Keeps bees.' })
    for (const name of ['Posts', 'Profile']) await user.link(name).click()
    await user.click('Publish profile')
    await user.sees('Your profile is published.')
    await user.link('Settings').click()
    await user.click('Add an item')
    await user.fill({
      'Name of item 1': 'Shop',
      'Address of item 1': 'https://shop.example/',
      'Time zone': 'Mars',
    })
    await user.click('Save and rebuild')
    await user.page.getByRole('alert').getByText('That is no time zone').waitFor()
    await user.fill({ 'Time zone': 'Europe/Berlin' })
    await user.click('Save and rebuild')
    await user.sees('has the new settings')

    await user.link('Publishing').click()
    await user.fill({ 'Your Bee node': node.url })
    await user.click('Connect')
    await user.sees('100 more days')
    await user.click('Extend')
    await user.click('Show the price')
    await user.button(/^Pay [\d.]+ xBZZ$/).waitFor()
    market.price *= 2
    await user.click(/^Pay/)
    await user.sees('so nothing was spent')
    expect(market.payments).toEqual([])
    await user.click('Show the price')
    await user.click(/^Pay/)
    await user.click('Done')
    expect(market.payments).toEqual([expect.stringContaining(`/stamps/topup/${A}/`)])

    await user.click('Go live')
    await user.sees('becomes public for good')
    expect(node.uploads).toEqual([])
    await user.click('Go live now')
    await user.click('Done')
    await user.sees('Storage on Swarm')
    const { address } = JSON.parse(blog.read('blog.config.json'))
    expect(await page(node.url, address, 'authors/zoe/')).toMatch(/shop\.example.*Keeps bees\./s)
  })

  test("one backup restores the admin's keys and posts, and one of a single key still restores its own", async () => {
    const node = await FaultyNode.start()
    onTestFinished(() => node.close())
    const blog = await Folder.blog(['alice', 'bob'], node.env)
    for (const handle of ['alice', 'bob']) await blog.json('post', handle, `By ${handle}`, 'Text')
    await blog.json('aggregate')
    await blog.json('key', 'import', 'carol', 'ab'.repeat(32))
    const user = await open(blog)
    await user.link('Back it up').click()
    await user.fill({
      'Choose a password for the backup': 'long enough',
      'The password again': 'long enough',
    })
    const [backup] = await Promise.all([
      user.page.waitForEvent('download'),
      user.click('Download the backup'),
    ])
    await user.link('Go to your posts').waitFor()

    const laptop = new Folder()
    const again = await open(laptop)
    await again.click(/^Restore from a key/)
    await again.page.getByLabel('The backup file').setInputFiles(await backup.path())
    await again.fill({ 'Its password': 'long enough' })
    await again.click('Restore')
    await again.link('Posts').click()
    for (const title of ['By alice', 'By bob']) await again.link(title).waitFor()
    expect(laptop.files('.blog/keys')).toEqual(blog.files('.blog/keys'))

    blog.write(
      'bob.json',
      (await user.studio.call('backup', { name: 'bob', password: 'long enough' })).keystore,
    )
    const bob = await open(new Folder())
    await bob.click(/^Restore from a key/)
    await bob.page.getByLabel('The backup file').setInputFiles(blog.path('bob.json'))
    await bob.fill({ 'Its password': 'long enough', 'Your handle': 'rob', 'Where to fetch from': node.url })
    await bob.click('Restore')
    await bob.sees('Check the address and the handle')
    await bob.fill({ 'Your handle': 'bob' })
    await bob.click('Restore')
    await bob.link('Posts').click()
    await bob.link('By bob').waitFor()
  })

  test('after an expiry the Publishing page says so, and brings the blog back', async () => {
    const node = await FaultyNode.start()
    onTestFinished(() => node.close())
    const blog = await Folder.blog(['alice'], node.env)
    await blog.json('postage', 'use', A)
    await blog.json('post', 'alice', 'Lasting', 'Text')
    await blog.json('aggregate')
    node.batches.delete(A)
    await node.lose(() => true)
    const user = await open(blog)
    await user.link('Publishing').click()
    await user.sees('The postage has expired')
    await user.click('Bring the blog back')
    await user.click('Bring it back')
    await user.click('Done')
    await user.sees('100 more days')
    expect(titlesIn(await page(node.url, blog.home))).toEqual(['Lasting'])
  })

  test('an import publishes nothing until it is asked to', async () => {
    const old = new Folder()
    old.write('_posts/2020-01-02-old.md', '---\ntitle: Old\n---\nText ![](/img/hive.png)')
    const pictures = new Folder()
    pictures.write('img/hive.png', await picture(9, 9).png().toBuffer())
    const blog = new Folder()
    const user = await open(blog)
    await user.click(/^Import a blog/)
    await user.fill({ "The old blog's folder, or its export file": old.dir, 'Your name': 'Alice' })
    await user.page.getByText('If its pictures are not in there').click()
    await user.fill({ 'A folder with the pictures': pictures.dir })
    await user.click('Import')
    await user.sees('Imported 1 post by Alice. Nothing is published yet.')
    expect(Object.keys(blog.files('content')).join()).toContain('hive.png')
    await user.link('Publishing').click()
    await user.click('Publish all that is ready')
    await user.sees(/1 post, .*alice\/old/)
    expect((await user.studio.call('list')).counts.published).toBe(0)
    await user.click('Publish them')
    await user.click('Done')
    expect(
      titlesIn(await (await fetch(await user.link('View the blog').getAttribute('href'))).text()),
    ).toEqual(['Old'])
  })

  test('the admin admits a request, and freezes, removes and restores an author', async () => {
    const blog = await Folder.blog(['alice'])
    await blog.json('post', 'alice', 'First', 'Text')
    await blog.json('aggregate')
    const card = makeCard(Signer.generate(), { blog: blog.home, handle: 'bob', name: 'Bob', topic: 'x' }, [])
    await withBlog({ dir: blog.dir }, async (opened) => receiveCard(opened, blog.home, card))
    const user = await open(blog)
    await user.link('Authors').click()
    await user.click('Admit bob')
    await user.button('Bob').waitFor()
    await user.click(/^alice$/i)
    await user.click('Freeze')
    await user.button('Unfreeze').waitFor()
    await blog.json('post', 'alice', 'Second', 'Text')
    await blog.run('aggregate')
    expect(titlesIn(await homepageOf(blog))).toEqual(['First'])
    await user.click('Close')
    await user.link('Posts').click()
    await user.edit('Second')
    await user.click('Publish')
    await user.click('Publish now')
    await user.sees('The blog does not show it')
    await user.page.goto(`${user.studio.base}#/authors`)
    await user.click(/^alice$/i)
    await user.click('Remove author')
    await user.click('Yes, remove them')
    await user.sees('They are removed.')
    expect(titlesIn(await homepageOf(blog))).toEqual([])
    await user.click('Restore author')
    await user.sees('an author again')
    expect(titlesIn(await homepageOf(blog))).toContain('First')
  })
})
