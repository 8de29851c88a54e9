/** The local store on a disk. `places.ts` has the entries of its index, and `update-log.ts` the copies of its updates. */

/** A store begins as version 1. Version 2 differs only in that older releases refuse it. */
export const STORE_VERSION = 2
export const [INDEX_FILE, CHUNKS_FILE, UPDATES_FILE] = ['index.mdb', 'chunks.dat', 'updates.dat']
