import type { Standing } from '../../desk/post-state.js'
import { isInBrowser } from './api.js'

export const thisMachine = (): string => (isInBrowser() ? 'this device' : 'this computer')

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`

export function sizeText(bytes: number): string {
  const unit = Math.min(4, Math.floor(Math.log10(Math.max(bytes, 1)) / 3))
  return `${Number((bytes / 1000 ** unit).toPrecision(unit > 1 ? 3 : 2))} ${['B', 'KB', 'MB', 'GB', 'TB'][unit]}`
}

export const dayText = (date: string, timeZone?: string): string =>
  new Date(date).toLocaleDateString('en-GB', { day: 'numeric', month: 'short', year: 'numeric', timeZone })

export const timeText = (date: string, timeZone?: string): string =>
  new Date(date).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short', timeZone })

const STATE_NAMES = {
  draft: 'Draft',
  ready: 'Ready',
  review: 'In review',
  scheduled: 'Scheduled',
  published: 'Published',
  changed: 'Changed',
}

const AT_HOST: Record<string, string> = { returned: 'Sent back', approved: 'Going out' }

export const stateName = ({ state, isLate, atHost }: Standing): string =>
  isLate ? 'Not sent' : (AT_HOST[atHost?.state ?? ''] ?? STATE_NAMES[state])

export const ROLE_NAMES = {
  author: 'Author',
  contributor: 'Contributor, whose posts need approval',
  editor: 'Editor, who can approve and hide posts',
}

/** An estimate, to two digits. */
export const about = (count: number): string => Number(count.toPrecision(2)).toLocaleString('en')

export const editLink = ({ handle, path }: { handle: string; path: string }): string =>
  `#/edit/${handle}/${path.split('/').map(encodeURIComponent).join('/')}`
