import { HUGO_ESCAPE, RAW } from '../../post/tags/tag-table.js'
import { inFolder } from '../sites/files.js'
import type { Generator } from '../sites/generator.js'
import { placeOf } from '../sites/urls.js'
import { HEXO_CODE, hexoTags } from './hexo.js'
import { ZOLA_LINK } from './zola.js'

/** Any folder of Markdown that no other generator knows. */
export const plain: Generator = {
  name: 'Markdown',
  recognise: () => undefined,
  facts: () => ({}),

  files: ({ root }) =>
    inFolder(root, '')
      .filter(({ path }) => !/^(?:public|dist|themes|static|archetypes)\//.test(path))
      .map((file) => ({
        ...file,
        role: 'post',
        skipped: /^(?:content\/|src\/)?index\.|(?:^|\/)_index\./.test(file.path) ? 'listPage' : undefined,
      })),

  url(_, { file, keys }) {
    const { dir, name } = placeOf(file)
    const folder = dir.replace(/^(?:\/src)?(?:\/(?:content|pages|app|data))?(?=\/|$)/, '')
    return keys.text('url', 'permalink', 'path') ?? `${folder}/${keys.text('slug') ?? name}/`
  },

  // The posts may have been taken out of any generator's site.
  dialect: () => ({ inCode: [HUGO_ESCAPE, RAW], syntaxes: [HEXO_CODE, ZOLA_LINK], tags: hexoTags('.') }),
}
