import type { Generator } from '../sites/generator.js'
import { astro } from './astro.js'
import { docusaurus } from './docusaurus.js'
import { eleventy } from './eleventy.js'
import { hexo } from './hexo.js'
import { hugo } from './hugo.js'
import { jekyll } from './jekyll.js'
import { mkdocs } from './mkdocs.js'
import { next } from './next.js'
import { obsidian } from './obsidian.js'
import { plain } from './plain.js'
import { zola } from './zola.js'

/** Of two that are equally sure of a folder, the first has it. */
export const GENERATORS: Generator[] = [
  zola,
  hugo,
  docusaurus,
  eleventy,
  astro,
  next,
  obsidian,
  hexo,
  jekyll,
  mkdocs,
  plain,
]
