/// <reference path="../base/built.d.ts" />

import { FILES, MARK, VERSION } from 'built:theme'
import type { Shipped } from './theme-files.js'

export const shipped: Shipped = { version: VERSION, files: () => FILES, mark: MARK }
