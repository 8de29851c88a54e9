import { warmUp } from '../../dist/folder/render/warm-up.browser.js'
import { make } from './page-maker.js'

addEventListener('message', async ({ data: [what, ...given] }) =>
  postMessage(await (what === 'warmUp' ? warmUp() : make(what, ...given))),
)
