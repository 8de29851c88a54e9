/** What a browser has in place of sharp. It is loaded with the first picture, and each codec when it is needed. */
export { openBitmap } from './bitmap.browser.js'
export { copiesOf } from './copies.browser.js'
export { openHeic } from './heic.browser.js'
export { jpegOf } from './jpeg.browser.js'
export { openSvg } from './svg.browser.js'
