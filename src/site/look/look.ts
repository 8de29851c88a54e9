/** What a blog's own look adds to a page. A blog that has none gets not a byte. */
import { withScheme } from '../../post/render/web-addresses.js'
import { accentCss, IN_THE_DARK } from './accent.js'

export interface Logo {
  path: string
  width: number
  height: number
  /** A wide logo is taken to spell the blog's name, and so stands in for it. */
  isWordmark: boolean
  /** It is drawn on nothing, and would not be seen on this colour scheme's paper. */
  vanishesIn?: 'light' | 'dark'
}

export interface Typeface {
  family: string
  isSerif: boolean
  faces: { path: string; style: string; weight: string; range: string }[]
}

/** Its paths are those in the site, and not in the blog's folder. */
export interface SiteLook {
  accent?: string
  typeface?: Typeface
  logo?: Logo
  icon?: string
  /** For link previews of pages that have no picture of their own. */
  image?: string
  footer?: string
  footerLinks?: { title: string; url: string }[]
  hideFromMenu?: string[]
}

const plate = (colour: string) =>
  `.logo{background:${colour};box-shadow:0 0 0 .25rem ${colour};border-radius:2px}`
const PLATES = {
  dark: `${IN_THE_DARK}{${plate('var(--ink)')}}`,
  light: `@media not (prefers-color-scheme:dark){${plate('var(--ink)')}}`,
}

/** The font's files come last, since the way to them is all that differs between pages. */
export function lookCss({ accent, typeface, logo, icon }: SiteLook, root: string): string {
  const rules = [accent ? accentCss(accent) : '']
  if (icon) rules.push('.brand::before{display:none}.face{clip-path:none;aspect-ratio:1;border-radius:50%}')
  // With no mark, and its name in the heading, the front page's link to itself has nothing to show.
  if (icon && !logo) rules.push('body:has(.masthead) .brand{visibility:hidden}')
  if (logo?.vanishesIn) rules.push(PLATES[logo.vanishesIn])
  if (typeface) {
    const { family, isSerif, faces } = typeface
    rules.push(
      isSerif
        ? `body{font-family:"${family}",Charter,Georgia,serif}`
        : `:root{--sans:"${family}",system-ui,sans-serif}body{font-family:var(--sans)}`,
      ...faces.map(
        ({ path, style, weight, range }) =>
          `@font-face{font-family:"${family}";font-style:${style};font-weight:${weight};font-display:swap;` +
          `src:url(${root}${path});unicode-range:${range}}`,
      ),
    )
  }
  return rules.join('')
}

const linksFrom = (root: string, links: { title: string; url: string }[] = []) =>
  links.map(({ title, url: written }) => {
    const url = withScheme(written)
    const path = /^[a-z]+:/i.test(url) ? undefined : url.replace(/^\/+/, '')
    return { title, path, href: path === undefined ? url : root + path }
  })

/** Its part of `it.site`. */
export function lookVariables(look: SiteLook & { menu: { title: string; url: string }[] }, root: string) {
  const { logo, icon } = look
  return {
    menu: linksFrom(root, look.menu),
    hideFromMenu: look.hideFromMenu ?? [],
    accent: look.accent,
    icon: icon && root + icon,
    logo: logo && {
      src: root + logo.path,
      width: logo.width,
      height: logo.height,
      isWordmark: logo.isWordmark,
    },
    footer: look.footer,
    footerLinks: linksFrom(root, look.footerLinks),
  }
}
