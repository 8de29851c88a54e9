import { PictureMishap } from './mishap.js'

export async function download<T>(load: () => Promise<T>): Promise<T> {
  try {
    return await load()
  } catch (cause) {
    throw new PictureMishap(
      'The part of the studio that prepares pictures could not be loaded. Check your connection, reload the page and try again.',
      { cause },
    )
  }
}

/** One of the files that scripts/bundle-hosted.js puts beside the code. */
export async function fetchAsset(name: string): Promise<ArrayBuffer> {
  const response = await fetch(new URL(name, import.meta.url))
  if (!response.ok) throw new Error(`${name}: status ${response.status}`)
  return response.arrayBuffer()
}

/**
 * Loads a codec at its first use, and again after a failure. The WebAssembly goes first, because a browser may
 * remember a failed `import()` until the page is reloaded.
 */
export function codec<T>(name: string, start: (wasm: WebAssembly.Module) => Promise<T>): () => Promise<T> {
  let started: T | undefined
  return async () => {
    started ??= await download(async () => start(await WebAssembly.compile(await fetchAsset(name))))
    return started
  }
}
