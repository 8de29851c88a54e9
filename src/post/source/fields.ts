import { oneLine, TextError } from '../text.js'
import type { FrontMatter, Value } from './front-matter.js'

/** Typed access to front matter. The first of several spellings of a key wins, and errors name its line. */
export class Fields {
  constructor(private readonly matter: FrontMatter) {}

  private find(keys: string[]): [string, Value] | undefined {
    const key = keys.find((candidate) => this.matter.fields.has(candidate))
    return key ? [key, this.matter.fields.get(key) as Value] : undefined
  }

  /** `read` may throw a TextError, which then gets the line. */
  parsed<T>(keys: string[], read: (text: string) => T): T | undefined {
    const [key, value] = this.find(keys) ?? []
    if (key === undefined) return undefined
    if (typeof value !== 'string')
      throw this.matter.error(key, `"${key}" must be one value. Put it in quotes.`)
    try {
      return oneLine(value) === '' ? undefined : read(oneLine(value))
    } catch (error) {
      throw error instanceof TextError ? this.matter.error(key, error.message) : error
    }
  }

  text(keys: string[], limit: number): string | undefined {
    return this.parsed(keys, (text) => {
      if (text.length > limit)
        throw new TextError(`"${keys[0]}" is over ${limit} characters long. Shorten it.`)
      return text
    })
  }

  flag(key: string): boolean | undefined {
    return this.parsed([key], (text) => {
      if (/^(?:true|yes|on|y|1)$/i.test(text)) return true
      if (/^(?:false|no|off|n|0)$/i.test(text)) return false
      throw new TextError(`"${key}" is "${text}". Write true or false.`)
    })
  }

  /** A list, or one line with commas. */
  list(keys: string[], limit: number, read: (item: string) => string = (item) => item): string[] {
    const [key, value] = this.find(keys) ?? []
    if (key === undefined) return []
    const items = typeof value === 'string' ? splitList(value) : Array.isArray(value) ? value : [value]
    try {
      if (items.length > limit) throw new TextError(`"${key}" has more than ${limit} items. Remove some.`)
      return items.flatMap((item) => {
        if (item !== null && typeof item !== 'string') {
          throw new TextError(`"${key}" must be a plain list, such as [one, two].`)
        }
        return oneLine(item ?? '') === '' ? [] : [read(oneLine(item))]
      })
    } catch (error) {
      throw error instanceof TextError ? this.matter.error(key, error.message) : error
    }
  }
}

export const splitList = (text: string): string[] =>
  text
    .split(/[,;，、]/)
    .map((item) => item.trim())
    .filter(Boolean)
