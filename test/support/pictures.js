import { readdirSync, readFileSync } from 'node:fs'
import { build } from 'rolldown'
import sharp from 'sharp'
import { serve } from './browser.js'
import { ROOT } from './folder.js'

const POLICY = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'"
const HOSTED = `${ROOT}/dist/studio/hosted`

/** The picture worker beside the hosted studio's codecs, under a policy as strict as the studio's. */
export async function pictureSite() {
  const { output } = await build({
    input: `${ROOT}/test/support/picture-worker.js`,
    platform: 'browser',
    logLevel: 'silent',
    write: false,
    output: { minify: true },
  })
  const version = readdirSync(HOSTED).find((name) => !name.includes('.'))
  const files = new Map([
    ['', '<!doctype html><title>Pictures</title><link rel="icon" href="data:,">'],
    ...readdirSync(`${HOSTED}/${version}`).map((name) => [
      name,
      readFileSync(`${HOSTED}/${version}/${name}`),
    ]),
    ...output.map(({ fileName, code }) => [fileName, code]),
  ])
  const site = { asked: [], isDown: false }
  const server = await serve(({ url }, response) => {
    site.asked.push(url.slice(1))
    if (site.isDown) return response.destroy()
    const type = url === '/' ? 'text/html' : 'text/javascript'
    response.writeHead(200, { 'content-type': type, 'content-security-policy': POLICY })
    response.end(files.get(url.slice(1)))
  })
  return Object.assign(site, server)
}

/** Runs in the site's page, which keeps one worker. */
export function askWorker({ quirk, ...request }) {
  window.worker ??= new Worker('picture-worker.js', { type: 'module', name: quirk })
  const { port1, port2 } = new MessageChannel()
  window.worker.postMessage(request, [port2])
  return new Promise((resolve, reject) => {
    port1.onmessage = ({ data }) => resolve(data)
    window.worker.onerror = ({ message }) => reject(new Error(message))
  })
}

/** The mean difference between two pictures on a grey page, from 0 to 255. */
export async function distance(...pictures) {
  const [a, b] = await Promise.all(
    pictures.map((bytes) => sharp(bytes).flatten({ background: '#888' }).raw().toBuffer()),
  )
  return a.reduce((sum, value, at) => sum + Math.abs(value - b[at]), 0) / a.length
}

const fixture = (name) => readFileSync(`${ROOT}/test/fixtures/${name}`)
const svg = (size, content) => Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" ${size}>${content}</svg>`)
const SHAPES =
  '<circle cx="20%" cy="30%" r="15%" fill="gold"/><rect x="45%" y="50%" width="50%" height="40%" fill="#c33" opacity=".5"/>'
const scene = (width, height) => sharp(svg(`width="${width}" height="${height}"`, SHAPES))
const photo = (width, height) => scene(width, height).flatten({ background: '#37d' })
const tagged = (image, orientation) =>
  image
    .withMetadata({ orientation })
    .withExifMerge({ IFD0: { Make: 'Camera' } })
    .withXmp('<x:xmpmeta xmlns:x="adobe:ns:meta/"/>')
const animation = async () =>
  sharp([await photo(600, 300).png().toBuffer(), await photo(600, 300).flop().png().toBuffer()], {
    join: { animated: true },
  })
/** Lines of one pixel, which a poor filter turns into broad bands. */
const stripes = (width, height) =>
  sharp(
    Buffer.alloc(width * height).map((_, at) => (at % 2) * 255),
    { raw: { width, height, channels: 1 } },
  )

const widths = [480, 960, 1600]
export const SHOWN = { widths, shownAsItIs: true, isVector: false }
export const CONVERTED = { widths, shownAsItIs: false, isVector: false }
export const DRAWN = { widths, shownAsItIs: false, isVector: true }

/** By name: how to make the file, and what is wanted of it. */
export const PICTURES = {
  'a sideways JPEG': [() => tagged(photo(2400, 1700), 6).jpeg().toBuffer(), SHOWN],
  'a mirrored JPEG': [() => tagged(photo(700, 500), 5).jpeg().toBuffer(), SHOWN],
  'a JPEG in Display P3': [() => photo(700, 500).withIccProfile('p3').jpeg().toBuffer(), SHOWN],
  'a sideways PNG': [() => tagged(photo(700, 500), 8).png().toBuffer(), SHOWN],
  'a transparent PNG': [() => scene(1001, 333).png().toBuffer(), SHOWN],
  'fine stripes': [() => stripes(3100, 200).png().toBuffer(), SHOWN],
  'a small PNG': [() => scene(480, 100).png().toBuffer(), SHOWN],
  'an AVIF': [() => photo(600, 300).avif({ effort: 0 }).toBuffer(), SHOWN],
  'a still GIF': [() => photo(600, 300).gif().toBuffer(), SHOWN],
  'an animated GIF': [async () => (await animation()).gif().toBuffer(), SHOWN],
  'an animated WebP': [async () => (await animation()).webp().toBuffer(), SHOWN],
  'an animated PNG': [() => fixture('animated.png'), SHOWN],
  'a HEIC': [() => fixture('phone.heic'), CONVERTED],
  'a sideways HEIC in tiles': [() => fixture('sideways.heic'), CONVERTED],
  'an SVG': [() => svg('viewBox="0 0 400 250"', SHAPES), DRAWN],
  'an SVG in millimetres': [() => svg('width="100mm" height="50mm" viewBox="0 0 100 50"', SHAPES), DRAWN],
}

export const turnedWebp = (orientation) => [
  () => tagged(photo(700, 500), orientation).webp().toBuffer(),
  SHOWN,
]

export const svgWithText = (text) =>
  svg(
    'width="200" height="50"',
    `<text y="40" font-size="40" font-family="Helvetica, sans-serif">${text}</text>`,
  )

const firstHalf = (bytes) => bytes.subarray(0, bytes.length >> 1)
export const NO_PICTURES = {
  'a text': [() => Buffer.from('Not found'), SHOWN],
  'half an SVG': [() => firstHalf(svgWithText('Bees')), DRAWN],
  'a PNG too tall for WebP': [() => stripes(481, 17_000).png().toBuffer(), SHOWN],
}
export const UNOPENED = {
  'half a JPEG': [async () => firstHalf(await photo(2000, 1500).jpeg().toBuffer()), SHOWN],
  'half a HEIC': [() => firstHalf(fixture('sideways.heic')), CONVERTED],
  'a TIFF': [() => photo(600, 300).tiff().toBuffer(), CONVERTED],
}
