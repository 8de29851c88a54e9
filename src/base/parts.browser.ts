/**
 * What Node would `require` at its first use, a browser's worker loads as a part: a script of its own, from
 * scripts/built-parts.js. Only a classic worker can load a script in the middle of its work, so ours are classic ones.
 * Unlike `import()`, that also tries the network again after a failure.
 */

import { NotLoadedError } from './errors.js'

/** Where a part's script leaves its exports. */
declare const wagglePart: unknown

const loaded = new Map<string, unknown>()
let onLoading: ((isLoading: boolean) => void) | undefined

const addressOf = (name: string) => new URL(`./part-${name}.js`, import.meta.url)

/** For whoever times the work. */
export function watchLoading(listener: typeof onLoading): void {
  onLoading = listener
}

export function loadPart<T>(name: string): T {
  if (!loaded.has(name)) {
    onLoading?.(true)
    try {
      importScripts(addressOf(name))
      loaded.set(name, wagglePart)
    } catch (cause) {
      throw new NotLoadedError({ cause })
    } finally {
      onLoading?.(false)
    }
  }
  return loaded.get(name) as T
}

/** The same, while the worker goes on with other things. Says whether it is there. */
export async function preloadPart(name: string): Promise<boolean> {
  try {
    if (!loaded.has(name)) await (await fetch(addressOf(name))).blob()
    loadPart(name)
    return true
  } catch {
    return false
  }
}
