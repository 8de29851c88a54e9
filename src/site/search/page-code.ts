import { termsOf } from '../../post/terms.js'
import { readColumn } from './column.js'

/** The functions that the search page shares with the indexer. scripts/bundle.js knows this file by name. */
export const PAGE_CODE = `${termsOf}\n${readColumn}\n`
