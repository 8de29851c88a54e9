import type { Setting } from './setting.js'

export const { DEVICE, ITS_NAME, SEE_TERMINAL, RESTORE_KEY, OWN_PHRASES, isForeign }: Setting = {
  DEVICE: 'computer',
  ITS_NAME: 'the name of its file',
  SEE_TERMINAL: 'The window in which the studio was started says more.',
  RESTORE_KEY: 'Start the studio in an empty folder, and choose "Restore from a key".',
  OWN_PHRASES: [],
  isForeign: () => false,
}
