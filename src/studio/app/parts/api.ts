/** The page's one way to the engine, over the line that its entry has chosen. */
import type { InferInput } from 'valibot'
import { SCALED } from '../../../post/content-types.js'
import type { Calls } from '../../calls/index.js'
import type { UploadKind } from '../../desk/pictures.js'
import { whileAdding } from './adding.js'
import type { Line, Listener, Place } from './line.js'

export type { Listener, Place }
export type Given<Name extends keyof Calls> = InferInput<Calls[Name]['schema']>
export type Result<Name extends keyof Calls> = Awaited<ReturnType<Calls[Name]['run']>>
export type Overview = Result<'overview'>

let line: Line

export function connect(chosen: Line): void {
  line = chosen
}

export const isInBrowser = (): boolean => line.isInBrowser

export const call = <Name extends keyof Calls>(name: Name, given: Given<Name>, listener?: Listener) =>
  line.call(name, given, listener) as Promise<Result<Name>>

/** JPEG, PNG, GIF and WebP, which every browser can open unless they are damaged. */
const COMMON_PICTURE = /^(?:\xff\xd8\xff|\x89PNG|GIF8|RIFF.{4}WEBP)/s

async function refuseDamaged(file: File): Promise<void> {
  if (file.size === 0) throw new Error('The file is empty. Save or download it again.')
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 12).arrayBuffer()))
  if (!COMMON_PICTURE.test(start)) return
  const bitmap = await createImageBitmap(file).catch(() => {
    throw new Error('The picture is damaged, or too large for this browser. Save it anew, or choose another.')
  })
  bitmap.close()
}

/** The photos that this tab has added and that were scaled down, by the link to the copy. */
export const originals = new Map<string, File>()

/** Returns the link to it from that post. */
export const upload = ({ handle, path }: Place, file: File, kind: UploadKind = 'picture') =>
  whileAdding(
    (kind === 'picture' ? refuseDamaged(file) : Promise.resolve()).then(async () => {
      const href = await line.upload({ handle, path }, file, kind)
      if (kind === 'picture' && href.endsWith(SCALED)) originals.set(href, file)
      return href
    }),
  )

/** Gives `image` the picture, or its error event. Returns the way to let go of it. */
export function showPicture(image: HTMLImageElement, { handle, path }: Place, href: string): () => void {
  const over = new AbortController()
  line.pictureUrl({ handle, path }, href, over.signal).then(
    (src) => over.signal.aborted || Object.assign(image, { src }),
    () => image.dispatchEvent(new Event('error')),
  )
  return () => over.abort()
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))
