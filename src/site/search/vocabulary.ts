import { eachTerm, type Terms } from '../../post/terms.js'
import { loadStemmer } from './stemmers.js'

/** Levels above those of the text. */
const LEVELS = { tag: 6, title: 7 }
/** From this level on, a term can be found by its first three letters too. */
const SALIENT = 3

/** Numbers the terms that a run meets, so that a post's terms are a small array. The numbers are never stored. */
export class Vocabulary {
  readonly terms: string[] = []
  private readonly ids = new Map<string, number>()
  /** By stemmer and term: the id of its stem if that lies in another column, or else -1. */
  private readonly stems = new Map<string, number[]>()
  /** While a post is collected: one more than the level of each of its terms. */
  private seen = new Uint8Array(1 << 16)

  idOf(term: string): number {
    let id = this.ids.get(term)
    if (id === undefined) {
      // A copy, or it would keep the whole text that it was cut from in memory.
      const copy = term.length > 12 ? Buffer.from(term, 'utf16le').toString('utf16le') : term
      id = this.terms.push(copy) - 1
      this.ids.set(copy, id)
    }
    return id
  }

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
    const add = (term: string, level: number) => {
      const id = this.idOf(term)
      note(id, level)
      while (stems.length <= id) stems.push(-2)
      if (stems[id] === -2) stems[id] = this.stemOf(term, stemmer)
      if (stems[id] !== -1) note(stems[id] as number, level)
      if (level >= SALIENT && /^\p{L}{4}/u.test(term)) note(this.idOf(`${term.slice(0, 3)}*`), level)
    }

    if (text?.words) text.words.split(' ').forEach((term, i) => void add(term, text.levels[i] as number))
    eachTerm(tags.join(' '), false, (term) => add(term, LEVELS.tag))
    eachTerm(title, false, (term) => add(term, LEVELS.title))
    const terms = new Int32Array(ids.length)
    for (const [i, id] of ids.entries()) {
      terms[i] = (id << 3) | ((this.seen[id] as number) - 1)
      this.seen[id] = 0
    }
    return terms
  }

  /** The search page stems the words of a column by itself. It needs help only where the stem lies elsewhere. */
  private stemOf(term: string, stemmer: string): number {
    const stem = stemmer && /^\p{L}{3,}$/u.test(term) ? loadStemmer(stemmer)(term) : term
    return stem.length < 2 || stem.slice(0, 4) === term.slice(0, 4) ? -1 : this.idOf(`${stem}~`)
  }
}
