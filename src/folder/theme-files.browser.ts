/// <reference path="../base/built.d.ts" />

import { VERSION } from 'built:version'
import { compiledTheme } from '../site/theme.browser.js'
import type { Shipped } from './theme-files.js'

export const shipped: Shipped = {
  version: VERSION,
  files: () => compiledTheme().files,
  mark: () => compiledTheme().mark,
}
