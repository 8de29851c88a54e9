/** A font's files, from its package. */
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import type { Font } from '../../formats/look.js'
import type { Typeface } from '../../site/look/look.js'

const FAMILIES: Record<Font, { family: string; isSerif: boolean; weight: string }> = {
  inter: { family: 'Inter', isSerif: false, weight: '100 900' },
  nunito: { family: 'Nunito', isSerif: false, weight: '200 1000' },
  lora: { family: 'Lora', isSerif: true, weight: '400 700' },
  'source-serif-4': { family: 'Source Serif 4', isSerif: true, weight: '200 900' },
}

/** Each subset costs postage once and bytes on every page, so a blog gets Latin and what its own language needs. */
function subsetsFor(lang: string): string[] {
  const { language, script = '' } = new Intl.Locale(lang).maximize()
  const own = { Cyrl: ['cyrillic-ext', 'cyrillic'], Grek: ['greek'] }[script] ?? []
  return [...own, 'latin-ext', ...(language === 'vi' ? ['vietnamese'] : []), 'latin']
}

/** `files` gives each file by its name in the folder `dir` of the site. */
export function fontFor(font: Font, lang: string, dir: string) {
  const read = (name: string) =>
    readFileSync(createRequire(import.meta.url).resolve(`@fontsource-variable/${font}/${name}`))
  const ranges: Record<string, string> = JSON.parse(String(read('unicode.json')))
  const { family, isSerif, weight } = FAMILIES[font]
  const faces = subsetsFor(lang).flatMap((subset) => {
    const range = ranges[subset]
    const face = (style: string) => ({ path: `${dir}${font}-${subset}-wght-${style}.woff2`, style, weight })
    return range ? ['normal', 'italic'].map((style) => ({ ...face(style), range })) : []
  })
  return {
    typeface: { family, isSerif, faces } satisfies Typeface,
    files: () => [
      ...faces.map(({ path }) => ({
        path,
        bytes: read(`files/${path.slice(dir.length)}`),
        type: 'font/woff2',
      })),
      { path: `${dir}${font}-licence.txt`, bytes: read('LICENSE'), type: 'text/plain; charset=utf-8' },
    ],
  }
}
