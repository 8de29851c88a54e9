import { eachTerm, type Terms } from '../../post/terms.js'
import { loadStemmer } from './stemmers.js'
import { TermTable } from './term-table.js'

/** Levels above those of the text. */
const LEVELS = { tag: 6, title: 7 }
/** From this level on, a term can be found by its first three letters too. */
const SALIENT = 3

/** Numbers the terms that a run meets, so that a post's terms are a small array. The numbers are never stored. */
export class Vocabulary extends TermTable {
  /** By stemmer and term: the id of its stem if that lies in another column, or else -1. */
  private readonly stems = new Map<string, number[]>()
  /** By term: the id of its first three letters, or -1 if it is too short or no word. */
  private readonly starts = new Map<number, number>()
  /** While a post is collected: one more than the level of each of its terms. */
  private seen = new Uint8Array(1 << 16)

  /** A post's terms, each as `id << 3 | level`. */
  termsOf(
    { title, tags, stemmer }: { title: string; tags: string[]; stemmer: string },
    text?: Terms,
  ): Int32Array {
    const ids: number[] = []
    const stems = this.stems.get(stemmer) ?? []
    this.stems.set(stemmer, stems)
    const note = (id: number, level: number) => {
      if (id >= this.seen.length) this.seen = Buffer.concat([this.seen], id * 2)
      const before = this.seen[id] as number
      if (before === 0) ids.push(id)
      if (before <= level) this.seen[id] = level + 1
    }
    const add = (id: number, level: number) => {
      note(id, level)
      while (stems.length <= id) stems.push(-2)
      if (stems[id] === -2) stems[id] = this.stemOf(this.terms[id] as string, stemmer)
      if (stems[id] !== -1) note(stems[id] as number, level)
      const start = level >= SALIENT ? this.startOf(id) : -1
      if (start !== -1) note(start, level)
    }

    const words = text?.words ?? ''
    for (let i = 0, start = 0, end = 0; start < words.length; i++, start = ++end) {
      while (end < words.length && words.charCodeAt(end) !== 32) end++
      add(this.idOf(words, start, end), text?.levels[i] as number)
    }
    eachTerm(tags.join(' '), false, (term) => add(this.idOf(term), LEVELS.tag))
    eachTerm(title, false, (term) => add(this.idOf(term), LEVELS.title))
    const terms = new Int32Array(ids.length)
    for (const [i, id] of ids.entries()) {
      terms[i] = (id << 3) | ((this.seen[id] as number) - 1)
      this.seen[id] = 0
    }
    return terms
  }

  private startOf(id: number): number {
    let start = this.starts.get(id)
    if (start === undefined) {
      const term = this.terms[id] as string
      start = /^\p{L}{4}/u.test(term) ? this.idOf(`${term.slice(0, 3)}*`) : -1
      this.starts.set(id, start)
    }
    return start
  }

  /** The search page stems the words of a column by itself. It needs help only where the stem lies elsewhere. */
  private stemOf(term: string, stemmer: string): number {
    const stem = stemmer && /^\p{L}{3,}$/u.test(term) ? loadStemmer(stemmer)(term) : term
    return stem.length < 2 || stem.slice(0, 4) === term.slice(0, 4) ? -1 : this.idOf(`${stem}~`)
  }
}
