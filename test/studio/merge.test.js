import { expect, test } from 'vitest'
import { merge } from '../../src/studio/worker/merge.ts'

test.each([
  ['nothing has changed there', { here: 'b', there: 'a', agreed: 'a' }, 'stay'],
  ['both have made the same change', { here: 'b', there: 'b', agreed: 'a' }, 'stay'],
  ['only there', { here: 'a', there: 'b', agreed: 'a' }, 'take'],
  ['new there', { there: 'a' }, 'take'],
  ['changed on both sides', { here: 'b', there: 'c', agreed: 'a' }, 'both'],
  ['new on both sides', { here: 'b', there: 'c' }, 'both'],
  ['deleted there', { here: 'a', agreed: 'a' }, 'remove'],
  ['deleted there, and changed here', { here: 'b', agreed: 'a' }, 'stay'],
  ['deleted here, and changed there', { there: 'b', agreed: 'a' }, 'take'],
  ['deleted here only', { there: 'a', agreed: 'a' }, 'stay'],
  ['its own commit, whose answer was lost', { here: 'c', there: 'b', agreed: 'a', offered: ['b'] }, 'stay'],
  ['an edit there of a post that is only a copy here', { here: 'a', there: 'b', isCopy: true }, 'take'],
  ['an old text from a restored host', { here: 'b', there: 'a', isEarlier: true }, 'stay'],
])('%s', (_, sides, outcome) => expect(merge(sides)).toBe(outcome))
