/** From any one colour, the theme's colours, with the contrast that WCAG AA asks for. */

type Rgb = number[]

const rgb = (hex: string): Rgb => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16))
const hexOf = (colour: Rgb) => `#${colour.map((part) => part.toString(16).padStart(2, '0')).join('')}`
const BLACK = [0, 0, 0]
const WHITE = [255, 255, 255]
const TEXT_CONTRAST = 4.6
/** A rule or a badge says nothing by itself, and only has to be seen. */
const ORNAMENT_CONTRAST = 1.7

/** The colours of style.css, and the way in which a colour gains contrast against them. */
const SCHEMES = {
  light: { paper: rgb('#fdfbf6'), tint: rgb('#f5f0e4'), soft: rgb('#675f52'), away: BLACK },
  dark: { paper: rgb('#181613'), tint: rgb('#23201b'), soft: rgb('#aaa190'), away: WHITE },
}

export function luminance(colour: Rgb): number {
  const [red = 0, green = 0, blue = 0] = colour.map((part) =>
    part <= 10 ? part / 255 / 12.92 : ((part / 255 + 0.055) / 1.055) ** 2.4,
  )
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue
}

function contrast(a: Rgb, b: Rgb): number {
  const ratio = (luminance(a) + 0.05) / (luminance(b) + 0.05)
  return Math.max(ratio, 1 / ratio)
}

const mix = (from: Rgb, to: Rgb, share: number): Rgb =>
  from.map((part, i) => Math.round(part + ((to[i] ?? 0) - part) * share))

/** The first colour on the way that will do. */
function moved(from: Rgb, to: Rgb, willDo: (colour: Rgb) => boolean): Rgb {
  for (let step = 0; step < 100; step++) {
    const colour = mix(from, to, step / 100)
    if (willDo(colour)) return colour
  }
  return to
}

function variables(accent: Rgb, { paper, tint, soft, away }: typeof SCHEMES.light): string {
  const honey = moved(accent, away, (colour) => contrast(colour, paper) >= ORNAMENT_CONTRAST)
  const mark = moved(mix(paper, honey, 0.3), paper, (colour) => contrast(colour, soft) >= TEXT_CONTRAST)
  const link = moved(accent, away, (colour) =>
    [paper, tint, mark].every((ground) => contrast(colour, ground) >= TEXT_CONTRAST),
  )
  const onHoney = contrast(honey, WHITE) >= contrast(honey, BLACK) ? WHITE : BLACK
  const named = Object.entries({ link, honey, 'on-honey': onHoney, mark })
  return `:root{${named.map(([name, colour]) => `--${name}:${hexOf(colour)}`).join(';')}}`
}

export const IN_THE_DARK = '@media screen and (prefers-color-scheme:dark)'

export const accentCss = (accent: string): string =>
  `${variables(rgb(accent), SCHEMES.light)}${IN_THE_DARK}{${variables(rgb(accent), SCHEMES.dark)}}` +
  'html{border-top:4px solid var(--honey)}mark{background:var(--mark)}.face{color:var(--on-honey)}' +
  '.search button{border-color:var(--link);background:var(--link);color:var(--paper)}'
