import { expect, test } from 'vitest'
import { TermTable } from '../../dist/site/search/term-table.js'
import { seeded } from '../support/random.js'

test('terms are numbered as a Map would number them, wherever they stand', () => {
  const [random, table, ids] = [seeded(1), new TermTable(), new Map()]
  const wrong = []
  for (let i = 0; i < 150_000; i++) {
    const term = Math.floor(random() * 100_000)
      .toString(36)
      .replace('a', '蜂')
      .replace('b', '🐝')
    if (!ids.has(term)) ids.set(term, ids.size)
    if (table.idOf(`x ${term} y`, 2, 2 + term.length) !== ids.get(term)) wrong.push(term)
  }
  expect(wrong).toEqual([])
  expect(ids.size).toBeGreaterThan(2 ** 16)
  expect(table.terms).toEqual([...ids.keys()])
})
