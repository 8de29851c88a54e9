import type { Setting } from './setting.js'

const QUOTED = /"[^"]*"/g
const OF_A_COMPUTER = /\b(?:folders?|commands?|terminal|disk|git)\b/i

export const { DEVICE, ITS_NAME, SEE_TERMINAL, RESTORE_KEY, OWN_PHRASES, isForeign }: Setting = {
  DEVICE: 'device',
  ITS_NAME: 'its address',
  SEE_TERMINAL: 'Tell the admin if it happens again.',
  RESTORE_KEY: 'Sign out, and sign in again with your recovery code.',
  OWN_PHRASES: [
    [/Your key and your posts stay yours: .*/, 'Your writing stays yours. Download it under Backup.'],
    [
      /^This key of \S+ was replaced as lost.*/,
      'The admin has replaced your key, so this browser can no longer publish or send drafts to the host. Download your writing under Backup, and sign out. Then use your new recovery code, or ask the admin for a new invitation.',
    ],
  ],
  // What is in quotation marks may be her own title.
  isForeign: (sentence) => OF_A_COMPUTER.test(sentence.replace(QUOTED, '')),
}
