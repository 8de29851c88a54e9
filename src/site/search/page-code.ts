import { eachTerm } from '../../post/terms.js'
import { columnOf, readColumn } from './column.js'

/** The functions that the search page shares with the indexer. scripts/bundle.js knows this file by name. */
export const PAGE_CODE = `${eachTerm}\n${columnOf}\n${readColumn}\n`.replace(/^ +/gm, '')
