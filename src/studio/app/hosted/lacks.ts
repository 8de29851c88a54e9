const UPDATE = 'Update it, or open this address in a recent Chrome, Edge, Firefox or Safari.'
const LOCKDOWN = 'If Lockdown Mode or a strict security setting is on, turn it off for this site.'

const NEEDS: [what: string, isThere: () => unknown, fix?: string][] = [
  ['workers', () => Worker],
  [
    'storage for sites (IndexedDB)',
    () => indexedDB.open,
    'If it is a private window or blocks site data, use an ordinary one.',
  ],
  ['encryption (WebCrypto)', () => crypto.subtle.digest],
  ['Web Locks', () => navigator.locks.request, LOCKDOWN],
  ['messages between tabs (BroadcastChannel)', () => BroadcastChannel],
  ['the JavaScript of 2023', () => 'canParse' in URL && 'toWellFormed' in String.prototype],
  ['WebAssembly', () => WebAssembly.instantiate, LOCKDOWN],
]

function has(isThere: () => unknown): boolean {
  try {
    return !!isThere()
  } catch {
    return false
  }
}

/** Why the studio cannot run here and what to do, if it cannot. */
export function whatLacks(): string | undefined {
  if (!isSecureContext)
    return 'This page is not on HTTPS, so a browser cannot keep your key safe here. Try its address with https:// in front. If that does not open, ask the admin to put the blog on HTTPS.'
  const lacking = NEEDS.filter(([, isThere]) => !has(isThere))
  if (lacking.length === 0) return undefined
  const fixes = new Set([UPDATE, ...lacking.flatMap(([, , fix]) => fix ?? [])])
  return `This browser lacks what the studio needs: ${lacking.map(([what]) => what).join(', ')}. ${[...fixes].join(' ')}`
}
