import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { violationsOn } from './axe.js'
import { launch, watchedPage } from './browser.js'
import { soon } from './host.js'
import { startStudio } from './studio.js'

/** What a user sees and does, by the names that a screen reader gives. */
export function asUser({ page, requests, errors }) {
  const named = (role) => (name) => page.getByRole(role, { name, exact: typeof name === 'string' })
  const [button, box, link] = ['button', 'textbox', 'link'].map(named)
  const user = {
    page,
    requests,
    errors,
    button,
    box,
    link,
    click: (name) => button(name).click(),
    sees: (text) => page.getByText(text).first().waitFor(),
    type: (text) => page.keyboard.type(text),
    press: (keys) => page.keyboard.press(keys),
    saved: () => page.locator('.saving', { hasText: 'Saved' }).waitFor(),
    async fill(fields) {
      for (const [label, text] of Object.entries(fields))
        await page.getByLabel(label, { exact: true }).fill(text)
    },
    async edit(title) {
      await link(title).click()
      await box('Text').waitFor()
    },
    async write(title, text) {
      await user.click('New post')
      await box('Title').fill(title)
      await box('Text').click()
      await user.type(text)
    },
    async publish(action = 'Publish now') {
      await user.click('Publish')
      await user.click(action)
      await user.click('Back to the editor')
    },
    /** `data` has texts by their type, and `file` is a picture's bytes. */
    give: (how, data, file) =>
      box('Text').evaluate(
        (element, [kind, texts, bytes]) => {
          const transfer = new DataTransfer()
          for (const [type, text] of Object.entries(texts)) transfer.setData(type, text)
          if (bytes)
            transfer.items.add(new File([Uint8Array.from(bytes)], 'image.png', { type: 'image/png' }))
          const { x, bottom } = element.getBoundingClientRect()
          const options = { bubbles: true, cancelable: true, clientX: x + 5, clientY: bottom - 5 }
          element.dispatchEvent(
            kind === 'paste'
              ? new ClipboardEvent(kind, { ...options, clipboardData: transfer })
              : new DragEvent(kind, { ...options, dataTransfer: transfer }),
          )
        },
        [how, data, file && [...file]],
      ),
    violations: () => violationsOn(page, { iframes: false }),
  }
  return user
}

/** For a file of browser tests. Returns the way to open a folder's studio, which is stopped after the test. */
export function studioBrowser() {
  let browser
  const opened = []
  beforeAll(async () => {
    browser = await launch()
  })
  afterEach(() => Promise.all(opened.splice(0).map((close) => close())))
  afterAll(() => browser?.close())
  return async (folder, options) => {
    const [studio, watched] = [await startStudio(folder), await watchedPage(browser, options)]
    opened.push(
      () => watched.page.context().close(),
      () => studio.stop('SIGKILL'),
    )
    await watched.page.goto(studio.url)
    return { ...asUser(watched), studio }
  }
}

export const fileHas = (folder, name, text) =>
  soon(() => expect(folder.read(`content/${name}`)).toContain(text))
