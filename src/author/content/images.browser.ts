import type { Bytes } from '#base/bytes'
import { limiter } from '../../base/concurrency.js'
import { codeOf } from '../../base/errors.js'
import { looksLikePhoto } from '../../post/location.js'
import { download } from '../pictures/codecs.browser.js'
import { PictureMishap } from '../pictures/mishap.js'
import {
  type Images,
  isHeic,
  type Measured,
  PREVIEW,
  recipeFor,
  type Wanted,
  widthOfPreview,
  widthsOfCopies,
} from './images.js'

/** A photo of 48 megapixels takes 200 MB while it is open, and a phone has no room for two. */
const inTurn = limiter(1)

/** A browser gives one error for a damaged photo, a format that it lacks and a lack of memory, so it passes no verdict. */
const unopened = (cause: unknown) =>
  new PictureMishap(
    'This browser could not open the picture. It may be damaged, too large for this device, or in a format that the browser lacks. Try again, or save it anew as JPEG or PNG.',
    { cause },
  )

const tools = () => download(() => import('../pictures/index.browser.js'))

async function open(bytes: Bytes, isVector: boolean) {
  const { openBitmap, openHeic, openSvg } = await tools()
  return openBitmap(bytes)
    .catch((error) => {
      if (isHeic(bytes)) return openHeic(bytes)
      if (isVector) return openSvg(bytes)
      throw error
    })
    .catch((error) => Promise.reject(looksLikePhoto(bytes) && !codeOf(error) ? unopened(error) : error))
}

async function preview(bytes: Bytes, isVector: boolean): Promise<Bytes> {
  const { jpegOf } = await tools()
  const picture = await open(bytes, isVector)
  return jpegOf(picture, widthOfPreview(picture, isVector), PREVIEW.quality)
}

async function measure(bytes: Bytes, wanted: Wanted): Promise<Measured> {
  const { copiesOf } = await tools()
  const picture = await open(bytes, wanted.isVector)
  const { width, height, isAnimated } = picture
  const recipes = widthsOfCopies(width, isAnimated, wanted).map((width) => ({
    width,
    ...recipeFor(width, wanted),
  }))
  return { width, height, copies: await copiesOf(picture, recipes) }
}

const images: Images = {
  measureImage: (bytes, wanted) => inTurn(() => measure(bytes, wanted)),
  drawPreview: (bytes, isVector) => inTurn(() => preview(bytes, isVector)),
  PICTURES_AT_ONCE: 1,
}

export const { measureImage, drawPreview, PICTURES_AT_ONCE } = images
