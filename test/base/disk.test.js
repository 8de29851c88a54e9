// The same cases against the machine's disk and a browser's.
import { join } from 'node:path'
import { beforeEach, describe, expect, test } from 'vitest'
import { disk as own } from '../../dist/base/disk.node.js'
import { asInBrowser } from '../support/as-in-browser.js'
import { tempDir } from '../support/folder.js'

const DISKS = { "the machine's": own, "a browser's": (await asInBrowser('base/disk.browser.ts')).disk }
const MISSING = expect.objectContaining({ code: 'ENOENT' })
const textOf = (bytes) => Buffer.from(bytes).toString()

describe.each(Object.entries(DISKS))('%s disk', (_, disk) => {
  let dir
  const at = (...names) => join(dir, ...names)
  const read = (name) => textOf(disk.read(at(name)))
  const names = (name = '') => disk.names(at(name)).sort()
  beforeEach(() => {
    dir = tempDir()
    disk.makeFolder(dir)
  })

  test('a file is written with its folders, and read under any form of its path', () => {
    disk.replace(at('a/b/蜂 \\c:.md'), 'é')
    expect(textOf(disk.read(`${dir}/a/./b//蜂 \\c:.md`))).toBe('é')
    expect(disk.factsOf(at('a/b/蜂 \\c:.md'))).toMatchObject({ kind: 'file', size: 2 })
    expect(disk.ownFactsOf(`${dir}/a/b/`)).toMatchObject({ kind: 'folder' })
    expect(disk.realPath(`${dir}/a/b/..`)).toBe(join(disk.realPath(dir), 'a'))
    disk.replace(at('a/z'), '')
    expect(disk.entries(at('a')).sort((a, b) => (a.name < b.name ? -1 : 1))).toEqual([
      { name: 'b', kind: 'folder' },
      { name: 'z', kind: 'file' },
    ])
  })

  test('what is not there has no facts and no names, and cannot be read, copied or moved', async () => {
    const no = at('no')
    expect([disk.exists(no), disk.factsOf(no), disk.ownFactsOf(no)]).toEqual([false, undefined, undefined])
    expect([disk.names(no), disk.entries(no)]).toEqual([[], []])
    for (const use of ['read', 'copy', 'move', 'realPath'])
      expect(() => disk[use](no, at('to')), use).toThrow(MISSING)
    expect(() => disk.peek(no, () => {})).toThrow(MISSING)
    await expect(disk.parts(no)[Symbol.asyncIterator]().next()).rejects.toThrow(MISSING)
    disk.remove(no)
    expect(names()).toEqual([])
  })

  test('bytes that are given or read are not shared with the file', () => {
    const given = Buffer.from('abc')
    disk.replace(at('a'), given)
    given.fill(0)
    disk.read(at('a')).fill(0)
    disk.peek(at('a'), (part) => part(0, 3).fill(0))
    expect(read('a')).toBe('abc')
  })

  test('create leaves a file or a folder of that name alone', () => {
    expect([
      disk.create(at('a/b'), 'one'),
      disk.create(at('a/b'), 'two'),
      disk.create(at('a'), 'three'),
    ]).toEqual([true, false, false])
    expect([read('a/b'), names('a')]).toEqual(['one', ['b']])
  })

  test('a file never takes the place of a folder, nor a folder that of a file', () => {
    disk.replace(at('a/b'), 'one')
    expect(() => disk.replace(at('a'), 'two')).toThrow(expect.objectContaining({ code: 'EISDIR' }))
    expect(() => disk.replace(at('a/b/c'), 'two')).toThrow(expect.objectContaining({ code: 'ENOTDIR' }))
    expect([read('a/b'), names('a')]).toEqual(['one', ['b']])
  })

  test('a file is read in parts, and at any place', async () => {
    disk.append(at('a'), 'abc')
    disk.append(at('a'), 'def')
    let whole = ''
    for await (const part of disk.parts(at('a'))) whole += textOf(part)
    expect(whole).toBe('abcdef')
    const look = (part, size) => [size, ...[part(1, 2), part(4, 9), part(9, 1)].map(textOf)]
    expect(disk.peek(at('a'), look)).toEqual([6, 'bc', 'ef', ''])
  })

  test('a file keeps its id and its time when it moves, and is told from the one that replaces it', () => {
    disk.replace(at('a'), 'one')
    disk.replace(at('b'), 'old')
    const { id, savedAt } = disk.factsOf(at('a'))
    disk.move(at('a'), at('b'))
    expect(disk.factsOf(at('b'))).toMatchObject({ id, savedAt })
    disk.copy(at('b'), at('c'))
    disk.replace(at('b'), 'two')
    expect(disk.factsOf(at('b')).id).not.toBe(id)
    expect([names(), read('b'), read('c')]).toEqual([['b', 'c'], 'two', 'one'])
  })

  test('a folder moves and goes with all that is in it, and stays when it is emptied', () => {
    disk.replace(at('a/b/c'), 'one')
    disk.replace(at('ab'), 'other')
    disk.move(at('a'), at('d'))
    expect([names(), read('d/b/c')]).toEqual([['ab', 'd'], 'one'])
    disk.remove(at('d/b'))
    expect([disk.exists(at('d/b/c')), disk.exists(at('d')), names('d')]).toEqual([false, true, []])
  })

  test('a file that is filled appears whole, or the old one stays', async () => {
    async function* parts(fault) {
      yield Buffer.from('one ')
      if (fault) throw new Error(fault)
      yield Buffer.from('two')
    }
    disk.replace(at('a'), 'old')
    await expect(disk.fill(at('a'), parts('cut short'))).rejects.toThrow('cut short')
    const refuse = () => expect.fail('in the way')
    await expect(disk.fill(at('a'), parts(), refuse)).rejects.toThrow('in the way')
    await disk.fill(at('a'), parts(), () => disk.move(at('a'), at('kept')))
    expect([names(), read('a'), read('kept')]).toEqual([['a', 'kept'], 'one two', 'old'])
  })
})
