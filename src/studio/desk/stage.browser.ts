import type { StageFor } from './stage.js'
import { wholePage } from './whole-page.js'

export const stageFor: StageFor = () => ({
  start: async () => '',
  show: async (site, dir) => ({ html: await wholePage(site, dir) }),
  blogUrl: '',
  async close() {},
})
