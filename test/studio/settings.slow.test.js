import { describe, expect, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder } from '../support/folder.js'
import { soon } from '../support/host.js'
import { siteOf } from '../support/site.js'
import { studioBrowser } from '../support/studio-user.js'

const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle cx="4" cy="4" r="4" fill="teal"/></svg>'

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  test('the front page shows a look before it is saved, and the blog has it after', async () => {
    const blog = await Folder.blog(['alice'])
    await blog.json('post', 'alice', 'First swarm', 'Text')
    await blog.json('aggregate')
    const [user, config] = [await open(blog), blog.read('blog.config.json')]
    const { page } = user
    const choose = async (name, text) => {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), user.click('Choose the logo')])
      await chooser.setFiles({ name, mimeType: 'image/svg+xml', buffer: Buffer.from(text) })
    }
    await user.link('Settings').click()
    const preview = page.frameLocator('iframe')
    await preview.getByText('First swarm').waitFor()

    await choose('broken.svg', 'no picture')
    await user.sees('broken.svg cannot be read as a picture')
    await choose('mine.svg', LOGO)
    await user.fill({ 'Accent colour': 'teal' })
    await user.sees('That is no colour')
    await page.getByLabel('Font').selectOption('lora')
    await page.getByLabel('Layout').selectOption('magazine')
    await page.getByRole('checkbox', { name: 'Tags' }).uncheck()
    await user.click('Add a link')
    const font = page.waitForResponse(/lora-latin-wght-normal/)
    await user.fill({
      'Accent colour': '#006666',
      'Footer text': 'Made by bees',
      'Name of link 1': 'Shop',
      'Address of link 1': 'shop.example.com',
    })
    await preview.getByRole('link', { name: 'Shop' }).waitFor()
    expect((await font).headers()['access-control-allow-origin']).toBe('*')
    await soon(async () =>
      expect(await preview.locator('.logo').evaluate((logo) => logo.naturalWidth)).toBe(108),
    )
    expect(await preview.getByRole('link', { name: 'Tags' }).count()).toBe(0)
    expect(await user.violations()).toEqual([])
    expect([blog.read('blog.config.json'), blog.has('look')]).toEqual([config, false])

    await user.click('Save and rebuild')
    await user.sees('has the new settings')
    const saved = JSON.parse(blog.read('blog.config.json'))
    expect(saved).toMatchObject({
      accent: '#006666',
      font: 'lora',
      layout: 'magazine',
      hideFromMenu: ['tags'],
    })
    expect(blog.read(saved.logo)).toBe(LOGO)
    expect((await siteOf(blog, blog.home))['index.html']).toContain('Made by bees')

    await user.click('Remove the logo')
    await user.link('Posts').click()
    await user.link('Settings').click()
    await user.sees('Not saved yet')
    blog.configure({ description: 'Written by hand' })
    await user.click('Save and rebuild')
    await soon(() => expect(JSON.parse(blog.read('blog.config.json'))).not.toHaveProperty('logo'))
    expect(blog.read('blog.config.json')).toContain('Written by hand')
  })
})
