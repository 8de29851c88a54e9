import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'rolldown'
import { ROOT, tempDir } from './folder.js'

/** A module of src/, with the browser's side of every seam that it reaches. */
export async function asInBrowser(path) {
  const file = join(tempDir(), 'module.mjs')
  await build({ input: join(ROOT, 'src', path), platform: 'browser', output: { file } })
  return import(pathToFileURL(file).href)
}
