import { Eta, type TemplateFunction } from 'eta/core'
import { stringOf } from '#base/bytes'
import { sha256 } from '#base/crypto'
import { compile } from '#site/theme'
import { BlogError } from '../base/errors.js'

/** File names in templates/, and their text. */
export type ThemeFiles = ReadonlyMap<string, string>

/** As `#site/theme`, since a browser may not turn text into code. `undefined` if there is no such template. */
export type Compile = (
  eta: Eta,
  name: string,
  source?: string,
) => TemplateFunction | { reason: string; line?: number } | undefined

export class TemplateError extends BlogError {
  constructor(name: string, line: number | undefined, reason: string) {
    super(
      `templates/${name}${line ? `:${line}` : ''}: ${reason}. Correct it, or delete it to use the built-in one.`,
    )
  }
}

/** Renders a theme's Eta templates. Users' text only ever reaches them as data. */
export class Theme {
  readonly css: string
  /** For a post whose paragraphs have been arranged, as galleries or cards. Other pages are spared the weight. */
  readonly cssWithBlocks: string
  private readonly eta: Eta

  constructor(readonly files: ThemeFiles) {
    const sheets = (...names: string[]) => squeeze(names.map((name) => files.get(name) ?? '').join('\n'))
    this.css = sheets('style.css', 'custom.css')
    this.cssWithBlocks = sheets('style.css', 'blocks.css', 'custom.css')
    this.eta = new Eta({ debug: true })
    const render = this.eta.render.bind(this.eta)
    // Includes and layouts come through here as well, so each error names the template that it is in.
    this.eta.render = (template, data, meta) => {
      const name = String(template).replace(/^\.?\/|\.eta$/g, '')
      if (!this.eta.templatesSync.get(name)) this.eta.templatesSync.define(name, this.compile(`${name}.eta`))
      return render(name, data, { ...meta, filepath: `${name}.eta` })
    }
    this.eta.RuntimeErr = (error, _source, line, name) => {
      throw error instanceof TemplateError ? error : new TemplateError(name, line, error.message)
    }
  }

  render(name: string, data: object): string {
    return this.eta.render(name, data)
  }

  private compile(name: string): TemplateFunction {
    const compiled = compile(this.eta, name, this.files.get(name))
    if (!compiled) throw new Error(`there is no template "${name}"`)
    if (typeof compiled !== 'function') throw new TemplateError(name, compiled.line, compiled.reason)
    return compiled
  }
}

const hashes = new Map<string, string>()

/** Every page has the same few short scripts. */
export function scriptHash(source: string): string {
  const known = hashes.get(source) ?? `'sha256-${stringOf(sha256(source), 'base64')}'`
  if (source.length < 2000) hashes.set(source, known)
  return known
}

/** Drops comments and the space that CSS never needs. Strings and URLs are matched first, and left alone. */
const squeeze = (css: string) =>
  css
    .replace(/("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|url\([^)]*\))|\/\*[\s\S]*?\*\//g, '$1')
    .replace(
      /("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|url\([^)]*\))|;?\s*(\})\s*|\s*([{;,>])\s*|(:)\s+/g,
      '$1$2$3$4',
    )
    .trim()
