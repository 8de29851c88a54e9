import { expect, test } from 'vitest'
import {
  looksLikeRecoveryCode,
  parseRecoveryCode,
  recoveryCodeOf,
} from '../../dist/formats/disk/recovery-code.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'

const signer = Signer.fromHex('00010842108421ff4c0883a69102937d6231471b5dbb6204fe5129617082792a')
const code = recoveryCodeOf(signer)

function faultOf(text) {
  try {
    return `It was read as ${parseRecoveryCode(text).owner}.`
  } catch (error) {
    return error.message
  }
}

test('a key always has the same code', () => {
  expect(code).toBe('WAGGLE1-000G-GGGG-GGGZ-YK08-GEK9-20MK-FNH3-2HRV-BPXP-417Y-A4MP-2W42-F4N9-RNW6')
})

test('any key comes back', () => {
  for (const each of Array.from({ length: 50 }, Signer.generate))
    expect(parseRecoveryCode(recoveryCodeOf(each)).revealSecret()).toEqual(each.revealSecret())
})

test.each([
  ['in lower case', code.toLowerCase()],
  ['with spaces for dashes', code.replaceAll('-', ' ')],
  ['with nothing between the groups', code.replaceAll('-', '')],
  ["with a word processor's dashes and quotes", `“${code.replaceAll('-', ' – ')}”`],
  ['with minus signs and invisible breaks', code.replaceAll('-', '\u2212\u200b\u00ad')],
  ['wrapped and quoted in a mail', `> ${code.slice(0, 30)}\r\n> ${code.slice(30)}\r\n`],
  ['with O for 0 and l for 1', code.replaceAll('0', 'O').replaceAll('1', 'l')],
  ['with I for 1', code.replaceAll('1', 'I')],
  ['typed in full width', code.replace(/./g, (each) => String.fromCharCode(each.charCodeAt(0) + 0xfee0))],
  ['in a note', `Waggle is my blog. Waggle 1 code:\n${code}\nKeep it safe`],
  ['twice', `${code}\n${code}`],
  ["in a password manager's export", JSON.stringify({ name: 'Waggle', password: code })],
])('a code is read %s', (_, text) => {
  expect(looksLikeRecoveryCode(text)).toBe(true)
  expect(parseRecoveryCode(text).owner).toBe(signer.owner)
})

test('a wrong letter is noticed in every place', () => {
  for (const { index } of [...code.matchAll(/\w/g)].slice(7))
    for (const letter of ['U', code[index] === 'X' ? 'Y' : 'X'])
      expect(faultOf(code.slice(0, index) + letter + code.slice(index + 1))).toMatch(/has a mistake/)
})

test.each([
  ['that is cut off', code.slice(0, -6), /not complete/],
  ['that lacks a letter', code.slice(0, 20) + code.slice(21), /not complete/],
  ['of a later version', code.replace('WAGGLE1', 'WAGGLE2'), /newer Waggle/],
  ['beside that of another key', `${code} ${recoveryCodeOf(Signer.generate())}`, /several/],
])('a code %s is refused, and not repeated', (_, text, message) => {
  expect(looksLikeRecoveryCode(text)).toBe(true)
  expect(faultOf(text)).toMatch(message)
  for (const group of code.split('-').slice(1)) expect(faultOf(text)).not.toContain(group)
})

test.each([
  '',
  'Waggle is a blog engine',
  'waggle1.json',
  'waggle1-key.txt',
  'waggle2024backup.json',
  'ab'.repeat(32),
])('"%s" is no code', (text) => {
  expect(looksLikeRecoveryCode(text)).toBe(false)
  expect(faultOf(text)).toMatch(/not a recovery code/)
})
