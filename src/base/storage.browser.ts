/*
 * What outlasts a tab. The engine reads and writes without waiting, so its tables are in memory, and `save` copies what
 * has changed in all of them to IndexedDB in one transaction. A closed tab thus leaves the state of one moment.
 *
 * One worker at a time has the storage. Each leaves its mark on opening it, and one that finds another's saves no more.
 */

import { type IDBPDatabase, openDB } from 'idb'
import { randomHex } from '#base/crypto'
import { BlogError, messageOf } from './errors.js'

const [ROWS, MARKS] = ['rows', 'marks']
type Key = [table: string, key: string]

/** Another tab has taken the storage over. */
export class ReplacedError extends BlogError {
  constructor() {
    super('The studio has been opened in another tab, which goes on from here. Try again.')
  }
}

/** A map whose changes are saved. A value is never changed in place. */
export class SavedMap<T> extends Map<string, T> {
  readonly changed = new Set<string>()

  override set(key: string, value: T): this {
    this.changed.add(key)
    return super.set(key, value)
  }

  override delete(key: string): boolean {
    if (this.has(key)) this.changed.add(key)
    return super.delete(key)
  }

  override clear(): void {
    for (const key of this.keys()) this.delete(key)
  }
}

class Storage {
  private readonly tables = new Map<string, SavedMap<unknown>>()
  private readonly mark = randomHex(8)
  private database?: IDBPDatabase
  isReplaced = false
  private saving: Promise<unknown> = Promise.resolve()

  table<T>(name: string): SavedMap<T> {
    if (!this.tables.has(name)) this.tables.set(name, new SavedMap())
    return this.tables.get(name) as SavedMap<T>
  }

  /** Fills the tables. Until then they are only in memory. */
  async open(name: string): Promise<void> {
    this.database = await openDB(name, 1, {
      upgrade(database) {
        for (const store of [ROWS, MARKS]) database.createObjectStore(store)
      },
    })
    const transaction = this.database.transaction([ROWS, MARKS], 'readwrite')
    const rows = transaction.objectStore(ROWS)
    const [keys, values] = await Promise.all([
      rows.getAllKeys() as Promise<Key[]>,
      rows.getAll(),
      transaction.objectStore(MARKS).put(this.mark, 'worker'),
      transaction.done,
    ])
    for (const [i, [table, key]] of keys.entries()) this.table(table).set(key, values[i]).changed.delete(key)
  }

  /** Resolves when everything that was changed before the call is on the device's disk. */
  save(): Promise<void> {
    const saved = this.saving.then(() => this.write())
    this.saving = saved.catch(() => {})
    return saved
  }

  /** Nothing is saved afterwards, whatever work is still under way. It takes a new worker to go on. */
  async erase(): Promise<void> {
    const { database } = this
    this.database = undefined
    await this.saving
    await database?.clear(ROWS)
    for (const table of this.tables.values()) table.clear()
  }

  private async write(): Promise<void> {
    if (this.isReplaced) throw new ReplacedError()
    const changes = [...this.tables].flatMap(([name, table]) =>
      [...table.changed].map((key) => ({ name, table, key, value: table.get(key) })),
    )
    if (!this.database || changes.length === 0) return
    for (const table of this.tables.values()) table.changed.clear()
    try {
      const transaction = this.database.transaction([ROWS, MARKS], 'readwrite', { durability: 'strict' })
      const rows = transaction.objectStore(ROWS)
      const put = async () => {
        if ((await transaction.objectStore(MARKS).get('worker')) !== this.mark) throw new ReplacedError()
        await Promise.all(
          changes.map(({ name, key, value }) =>
            value === undefined ? rows.delete([name, key]) : rows.put(value, [name, key]),
          ),
        )
      }
      await Promise.all([put(), transaction.done])
    } catch (error) {
      for (const { table, key } of changes) table.changed.add(key)
      this.isReplaced ||= error instanceof ReplacedError
      if (this.isReplaced) throw new ReplacedError()
      throw new BlogError(
        `This browser could not store that (${messageOf(error)}). Free some space on the device, and keep this tab open meanwhile.`,
      )
    }
  }
}

export const storage = new Storage()
