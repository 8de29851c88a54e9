import { wholePage } from '../../author/preview/whole-page.js'
import type { StageFor } from './stage.js'

export const stageFor: StageFor = () => ({
  start: async () => '',
  show: async (site, dir) => ({ html: await wholePage(site, dir) }),
  blogUrl: '',
  async close() {},
})
