import type { DecodeEntities } from './page-entities.js'
import { decodeHtml } from './parsers.node.js'

export const decodeEntities: DecodeEntities = decodeHtml
