import { expect, test } from 'vitest'
import { isHex, parseHex } from '../../dist/base/hex.js'

test.each([
  ['00ff', undefined, '00ff'],
  ['0x00FF', 2, '00ff'],
  ['0X00ff', 2, '00ff'],
  ['00ff', 3, undefined],
  ['0ff', undefined, undefined],
  ['0x', undefined, undefined],
  ['00fg', undefined, undefined],
  ['00f\n', 2, undefined],
])('%j as %s bytes is %s', (text, bytes, hex) => {
  expect(parseHex(text, bytes)).toBe(hex)
  expect(isHex(text, bytes)).toBe(text === hex)
})
