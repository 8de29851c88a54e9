import { Eta, type TemplateFunction } from 'eta/core'
import { stringOf } from '#base/bytes'
import { sha256 } from '#base/crypto'
import { compile } from '#site/theme'
import { BlogError } from '../base/errors.js'
import type { Layout } from '../formats/config.js'
import { StyleSheet } from './look/style-sheet.js'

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
  private readonly sheets = new Map<string, StyleSheet>()
  private readonly eta: Eta

  constructor(readonly files: ThemeFiles) {
    this.css = this.styles('list').css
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

  /** A post has blocks if its paragraphs have been arranged, as galleries or cards. */
  styles(layout: Layout | undefined, hasBlocks = false): StyleSheet {
    const names = [
      'style.css',
      layout === 'magazine' && 'magazine.css',
      hasBlocks && 'blocks.css',
      'custom.css',
    ]
    const sheet =
      this.sheets.get(String(names)) ??
      new StyleSheet(names.map((name) => (name && this.files.get(name)) || '').join('\n'))
    this.sheets.set(String(names), sheet)
    return sheet
  }

  /** An empty register.js does without the readers' service worker. */
  get wantsWorker(): boolean {
    return Boolean(this.files.get('register.js')?.trim())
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
