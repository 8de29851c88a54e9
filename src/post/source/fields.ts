import { oneLine, TextError } from '../text.js'
import type { FrontMatter, Value } from './front-matter.js'

/** Reads a field as text, a flag or a list. Given `['tags', 'tag']`, it takes the first that the file has. */
export class Fields {
  constructor(private readonly matter: FrontMatter) {}

  /** Gives `read` the first of the keys that is there, and adds that key's line to a fault that it throws. */
  private first<T>(keys: string[], read: (value: Value, key: string) => T): T | undefined {
    const key = keys.find((candidate) => this.matter.fields.has(candidate))
    try {
      return key === undefined ? undefined : read(this.matter.fields.get(key) as Value, key)
    } catch (error) {
      throw key && error instanceof TextError ? this.matter.error(key, error.problem) : error
    }
  }

  parsed<T>(keys: string[], read: (text: string) => T): T | undefined {
    return this.first(keys, (value, key) => {
      if (typeof value !== 'string') throw new TextError({ kind: 'notOneValue', values: { key } })
      return oneLine(value) === '' ? undefined : read(oneLine(value))
    })
  }

  text(keys: string[], limit: number): string | undefined {
    return this.parsed(keys, (text) => {
      if (text.length > limit)
        throw new TextError({ kind: 'longValue', values: { key: keys[0] as string, limit } })
      return text
    })
  }

  flag(key: string): boolean | undefined {
    return this.parsed([key], (text) => {
      if (/^(?:true|yes|on|y|1)$/i.test(text)) return true
      if (/^(?:false|no|off|n|0)$/i.test(text)) return false
      throw new TextError({ kind: 'notFlag', values: { key, written: text } })
    })
  }

  /** A list, or one line with commas. */
  list(keys: string[], limit: number, read: (item: string) => string = (item) => item): string[] {
    const items = this.first(keys, (value, key) => {
      const written = typeof value === 'string' ? splitList(value) : Array.isArray(value) ? value : [value]
      if (written.length > limit) throw new TextError({ kind: 'longList', values: { key, limit } })
      return written.flatMap((item) => {
        if (item !== null && typeof item !== 'string')
          throw new TextError({ kind: 'notList', values: { key } })
        return oneLine(item ?? '') === '' ? [] : [read(oneLine(item))]
      })
    })
    return items ?? []
  }
}

export const splitList = (text: string): string[] =>
  text
    .split(/[,;，、]/)
    .map((item) => item.trim())
    .filter(Boolean)
