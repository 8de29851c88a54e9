/** Which link this browser has joined with. Only a checksum is kept, since the link has a secret. */
import { unlessRefused } from '../editor/unsaved.js'

const KEY = 'joined with'
let inThisTab: string | undefined

const checksumOf = (link: string) =>
  String([...link].reduce((sum, letter) => (Math.imul(sum, 31) + letter.charCodeAt(0)) | 0, 0))

export function noteOwnInvitation(link?: string): void {
  inThisTab = link && checksumOf(link)
  unlessRefused(() => (inThisTab ? localStorage.setItem(KEY, inThisTab) : localStorage.removeItem(KEY)))
}

export const isOwnInvitation = (link: string): boolean =>
  checksumOf(link) === (unlessRefused(() => localStorage.getItem(KEY)) ?? inThisTab)
