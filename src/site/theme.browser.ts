/// <reference path="../base/built.d.ts" />

import { TEMPLATES } from 'built:theme'
import type { Compile } from './theme.js'

/** Only the built-in templates, which come compiled and without their sources. */
export const compile: Compile = (_eta, name, source) =>
  source === undefined ? TEMPLATES.get(name) : { reason: 'a browser cannot run a template of your own' }
