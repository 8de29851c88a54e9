import type { TemplateFunction } from 'eta/core'
import { loadPart } from '../base/parts.browser.js'
import type { Compile, ThemeFiles } from './theme.js'

/** The built-in theme. Its templates come compiled, and their sources are not among the `files`. */
export const compiledTheme = () =>
  loadPart<{ files: ThemeFiles; templates: Map<string, TemplateFunction>; mark: string }>('theme')

export const compile: Compile = (_eta, name, source) =>
  source === undefined
    ? compiledTheme().templates.get(name)
    : { reason: 'a browser cannot run a template of your own' }
