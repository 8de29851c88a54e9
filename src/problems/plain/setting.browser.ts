import type { Setting } from './setting.js'

const QUOTED = /"[^"]*"/g
const OF_A_COMPUTER = /\b(?:folders?|commands?|terminal|disk|git)\b/i

export const { DEVICE, ITS_NAME, SEE_TERMINAL, RESTORE_KEY, isForeign }: Setting = {
  DEVICE: 'device',
  ITS_NAME: 'its address',
  SEE_TERMINAL: 'Tell the admin if it happens again.',
  RESTORE_KEY: 'Sign out, and sign in again with your recovery code.',
  // What is in quotation marks may be her own title.
  isForeign: (sentence) => OF_A_COMPUTER.test(sentence.replace(QUOTED, '')),
}
