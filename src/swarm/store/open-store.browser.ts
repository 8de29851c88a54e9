import { storage } from '../../base/storage.browser.js'
import { LocalStore } from './local-store.browser.js'
import type { Opening } from './open-store.js'

/** A browser has one blog, however often it is opened. */
const own = new LocalStore({ table: (name) => storage.table(`store/${name}`), save: () => storage.save() })

export const { openStore, openScratch, doubtIndex, vouchForIndex, isIndexError }: Opening<LocalStore> = {
  openStore: () => own,
  openScratch() {
    const tables = new Map()
    return new LocalStore({
      table: (name) => tables.get(name) ?? tables.set(name, new Map()).get(name),
      async save() {},
    })
  },
  // There is no index.
  doubtIndex() {},
  vouchForIndex() {},
  isIndexError: () => false,
}
