// Joins the compiled modules into the `blog` command. Finding and linking them one by one would add 40% to the time
// of a post. What a command imports lazily stays in a file of its own.
import { chmodSync, writeFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'rolldown'

/** The libraries that a post needs. The others are loaded from node_modules, as they are. */
const BUNDLED = /^(?:commander|eta|valibot|marked|@noble\/)/

/** The search page embeds the source of some functions. It must not depend on how a bundler prints them. */
const fixedPageCode = {
  name: 'fixed-page-code',
  async load(id) {
    if (!id.endsWith('page-code.js')) return null
    const { PAGE_CODE } = await import(pathToFileURL(id))
    return `export const PAGE_CODE = ${JSON.stringify(PAGE_CODE)}`
  },
}

await build({
  input: {
    blog: 'dist/cli/main.js',
    'keeper-worker': 'dist/host/keeper-worker.js',
    'render-worker': 'dist/folder/render/render-worker.js',
  },
  platform: 'node',
  external: (id) => !/^[.#]/.test(id) && !isAbsolute(id) && !BUNDLED.test(id),
  plugins: [fixedPageCode],
  output: {
    // As deep as the modules that find templates/ and package.json by a relative path.
    dir: 'dist/bin',
    format: 'cjs',
    strict: true,
    cleanDir: true,
    chunkFileNames: '[name].js',
    comments: { legal: true, annotation: false, jsdoc: false },
  },
})
writeFileSync('dist/bin/package.json', '{ "type": "commonjs" }\n')
chmodSync('dist/bin/blog.js', 0o755)
