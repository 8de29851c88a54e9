import type { HistoryOf } from './git.js'

export const historyOf: HistoryOf = () => ({ versionsOf: () => [] })
