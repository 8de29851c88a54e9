import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { contentTypeOf, DOWNLOAD, isImage } from '../../post/content-types.js'
import { encodePath } from '../../post/names.js'
import { anchorOf } from '../../post/render/anchors.js'
import type { Syntax } from '../../post/tags/tag-parser.js'
import { linkText } from '../../post/tags/tag-table.js'
import { inFolder, matcher } from '../sites/files.js'
import type { Generator } from '../sites/generator.js'
import { readData, textAt, textOf } from '../sites/settings.js'

const OPT_IN = /^(?:dg-)?publish: *["']?true/m
const ONLY_QUERIES = /^\s*(?:!\[\[[^\]]*\.base\b[^\]]*\]\]\s*|```(?:dataview|base|query)[^`]*```\s*)+$/

const WIKI_LINK: Syntax = {
  pattern: /!?\[\[(?<args>[^[\]\n]+)\]\]/dg,
  becomes({ source, written }) {
    const isEmbed = source.startsWith('!')
    const [target = '', label] = written.split(/\\?\|/).map((part) => part.trim())
    const [path = '', ...headings] = target.split('#')
    if (path === '') return source
    const hasEnding = /\.(?!md$)[a-z][a-z\d]{1,4}$/i.test(path)
    if (hasEnding && isEmbed)
      return `![${/^\d+(?:x\d+)?$/.test(label ?? '') ? `|${label}` : linkText(label ?? '')}](${encodePath(path)})`
    if (hasEnding && (isImage(path) || contentTypeOf(path) !== DOWNLOAD))
      return `[${linkText(label ?? path)}](${encodePath(path)})`
    const anchor = /^[^^]/.test(headings.at(-1) ?? '') ? `#${anchorOf(headings.at(-1) ?? '')}` : ''
    const name = encodePath(path).replaceAll('(', '%28').replaceAll(')', '%29')
    return `[${linkText(label ?? path)}](post:${name}${anchor})`
  },
}

export const obsidian: Generator = {
  name: 'Obsidian',
  findsByName: true,
  datesByFile: true,
  // A generator's content is often edited as a vault.
  recognise: (root) => (existsSync(join(root, '.obsidian')) ? { config: {}, sign: 'faint' } : undefined),
  facts: () => ({}),

  files({ root }) {
    const folders = [
      textAt(readData(root, '.obsidian/templates.json'), 'folder'),
      textAt(readData(root, '.obsidian/plugins/templater-obsidian/data.json'), 'templates_folder'),
    ]
    const isTemplate = matcher([...folders, '[Tt]emplates', '**/*.excalidraw.md'])
    return inFolder(root, '').map((file) => ({
      ...file,
      role: 'post',
      skipped: isTemplate(file.path) ? 'noPost' : undefined,
    }))
  },

  skips: ({ matter }) => (ONLY_QUERIES.test(matter.split.body) ? 'listPage' : undefined),

  /** Where some notes say that they are published, the others were not. */
  hides({ root }, files) {
    const isOptIn = files.some(({ path }) => OPT_IN.test(textOf(root, path).slice(0, 4000)))
    return ({ matter }) => (isOptIn && !OPT_IN.test(matter.split.matter) ? 'notChosen' : undefined)
  },

  url: (_, { keys }) => keys.text('permalink'),
  // An alias is another name for links to use, and no address.
  aliases: () => [],
  amend: (_, { keys }) => ({ names: keys.list((text) => [text], 'aliases', 'alias') }),
  dialect: () => ({ syntaxes: [WIKI_LINK] }),
}
