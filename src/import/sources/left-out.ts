/** The files that a site's settings keep out of its build. */

import { join, posix } from 'node:path'
import picomatch from 'picomatch'
import { listAt, namesIn, textAt, textOf } from './settings.js'
import type { Generator, SiteLayout } from './site-layout.js'

/** A pattern stands for a file or for a whole folder. */
export function matcher(patterns: unknown[]): (path: string) => boolean {
  const globs = patterns
    .filter((each) => typeof each === 'string')
    .map((each) => each.replace(/^\.?\/|\/+$/g, ''))
    .filter(Boolean)
  return picomatch(
    globs.flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true },
  )
}

function compiled(pattern: string): RegExp | undefined {
  try {
    return new RegExp(pattern)
  } catch {
    return undefined
  }
}

type Test = (path: string) => boolean

const stringsIn = (script = '') => [...script.matchAll(/["'`]([^"'`\n]+)["'`]/g)].map(([, text = '']) => text)
const LIST = String.raw`(\[(?:"[^"]*"|'[^']*'|[^\]])*\]|"[^"]*"|'[^']*')`
const listIn = (script: string, key: string) =>
  stringsIn(new RegExp(`\\b${key}\\s*:\\s*${LIST}`).exec(script)?.[1])

const scriptsOf = (root: string, dir: string, name: RegExp) =>
  namesIn(join(root, dir))
    .filter((each) => name.test(each))
    .map((each) => textOf(root, `${dir}/${each}`).replace(/^\s*\/\/.*/gm, ''))
    .join('\n')

/** Of the files in `dir`, those that the patterns do not take. One with `!` takes away. */
function unmatched(dir: string, patterns: unknown[]): Test {
  const globs = patterns.map(String)
  const wanted = globs.filter((glob) => !glob.startsWith('!'))
  const [isWanted, isRefused] = [
    matcher(wanted),
    matcher(globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.replace(/^! */, ''))),
  ]
  return (path) => {
    const inner = posix.relative(dir, path)
    return !inner.startsWith('../') && (isRefused(inner) || (wanted.length > 0 && !isWanted(inner)))
  }
}

const not = (globs: unknown[]) => globs.map((glob) => `!${glob}`)

const TESTS: Partial<Record<Generator, (layout: SiteLayout) => Test[]>> = {
  Hugo: ({ root, config }) => [
    ...listAt(config, 'ignoreFiles').map((pattern): Test => {
      const expression = compiled(String(pattern))
      return (path) => expression?.test(join(root, path)) === true
    }),
    ...listAt(config, 'module', 'mounts')
      .filter((mount) => textAt(mount, 'target')?.startsWith('content'))
      .map((mount) =>
        unmatched(textAt(mount, 'source') ?? 'content', [
          ...listAt(mount, 'files'),
          ...listAt(mount, 'includeFiles'),
          ...not(listAt(mount, 'excludeFiles')).map((glob) => glob.replace(/^!(?!.*\/)/, '!**/')),
        ]),
      ),
  ],
  Zola: ({ config }) => [matcher(listAt(config, 'ignored_content').map((glob) => `**/${glob}`))],
  Docusaurus({ root, config }) {
    const blog =
      /(?:\bblog\s*:|plugin-content-blog["'],)[\s\S]*?(?=\b(?:docs|theme|pages|sitemap)\s*:|$)/.exec(
        scriptsOf(root, '.', /^docusaurus\.config\./),
      )?.[0] ?? ''
    return [
      unmatched(textAt(config, 'blog.path') ?? 'blog', [
        ...listIn(blog, 'include'),
        ...not(listIn(blog, 'exclude')),
      ]),
    ]
  },
  Eleventy({ root, config }) {
    const lines = ['.eleventyignore', '.gitignore'].flatMap((name) => textOf(root, name).split('\n'))
    const calls =
      scriptsOf(root, '.', /^\.?eleventy\b.*\.[cm]?[jt]s$/).match(/\.ignores\.add\([^)]*\)/g) ?? []
    return [
      matcher([
        ...lines.filter((line) => !/^[#!]/.test(line)).map((line) => line.trim()),
        ...calls.flatMap(stringsIn),
        textAt(config, 'dir.output'),
      ]),
    ]
  },
  Astro({ root }) {
    const script = scriptsOf(root, 'src', /^content\.config\./) + scriptsOf(root, 'src/content', /^config\./)
    const loaders = script
      .split(/\bglob\(/)
      .slice(1)
      .flatMap((call) => {
        const [base] = listIn(call, 'base')
        return base
          ? { base: posix.normalize(`${base}/`), leavesOut: unmatched(base, listIn(call, 'pattern')) }
          : []
      })
    // Several collections may share a folder.
    return [
      (path) => {
        const own = loaders.filter(({ base }) => path.startsWith(base))
        return own.length > 0 && own.every(({ leavesOut }) => leavesOut(path))
      },
    ]
  },
}

export function leftOut(layout: SiteLayout): Test {
  const tests = TESTS[layout.generator]?.(layout) ?? []
  return (path) => tests.some((test) => test(path))
}
