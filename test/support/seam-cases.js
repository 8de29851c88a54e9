/*
 * What both sides of a seam must answer alike. Each case is `[work, expected]`. `work` is given the platform's modules,
 * and returns plain data. Without `expected`, a browser has to answer as Node does.
 */

const TEXTS = ['', 'plain', '\ufeffmark', 'é € 😀', 'lone \ud83d half', '\0\x80\x9f\xff', 'x'.repeat(20_000)]
const ENCODED = {
  hex: ['', '00ff', '00FF', 'abc', 'ab zz', 'zz'],
  base64: ['', 'QQ==', 'QQ', 'Q', 'QUJD\nREVG', '-_-_', '+/+/', 'QQ==QQ==', 'Q!Q'],
  base64url: ['QQ', '-_-_', 'QUI='],
  latin1: TEXTS,
  utf8: TEXTS,
}
const counting = (length) => Uint8Array.from({ length }, (_, i) => (i * 7) & 255)
const RAW = [
  [],
  [0xef, 0xbb, 0xbf, 65],
  [0xc3],
  [0xed, 0xa0, 0x80],
  [0xc0, 0x80],
  [0xf0, 0x9f, 0x98],
  counting(9000),
].map((bytes) => Uint8Array.from(bytes))
const SECRET = `${'00'.repeat(31)}01`
const [A, B] = ['aa', 'bb'].map((byte) => byte.repeat(32))

function thrownBy(work) {
  try {
    work()
  } catch {
    return true
  }
  return false
}

function fail() {
  throw new Error('on purpose')
}

export const CASES = {
  'text becomes bytes': [
    ({ bytesOf }) =>
      Object.entries(ENCODED).map(([encoding, texts]) => texts.map((text) => [...bytesOf(text, encoding)])),
  ],
  'bytes become text': [
    ({ stringOf }) =>
      Object.keys(ENCODED).map((encoding) =>
        RAW.map((bytes) => [stringOf(bytes, encoding), stringOf(bytes, encoding, 1, 3)]),
      ),
  ],
  'lengths, checksums and what is UTF-8': [
    ({ byteLength, crc32, isUtf8 }) => [
      TEXTS.map((text) => [byteLength(text), crc32(text)]),
      RAW.map((bytes) => [isUtf8(bytes), crc32(bytes)]),
    ],
  ],
  'text is written into bytes': [
    ({ zeros, writeText }) => {
      const into = zeros(8)
      return [
        writeText(into, 'é', 1),
        writeText(into, 'ff01', 3, 'hex'),
        writeText(into, 'é', 6, 'latin1'),
        [...into],
      ]
    },
    [2, 2, 1, [0, 0xc3, 0xa9, 255, 1, 0, 0xe9, 0]],
  ],
  'bytes are searched and compared': [
    ({ bytesOf, findBytes, sameBytes }) => {
      const bytes = bytesOf('abcabd')
      const searches = [['abd'], ['ab', 1], ['bde'], ['', 2], [bytesOf('c')]]
      const others = ['abcabd', 'abcabe', 'abc']
      return [
        searches.map((each) => findBytes(bytes, ...each)),
        others.map((text) => sameBytes(bytes, bytesOf(text))),
      ]
    },
    [
      [3, 3, -1, 2, 2],
      [true, false, false],
    ],
  ],
  'a copy is its own, and a view keeps to its part': [
    ({ asBytes, concat, copyOf, viewOf }) => {
      const part = Uint8Array.of(1, 2, 3, 4).subarray(1, 3)
      const made = [copyOf(part), concat([part]), asBytes(part)]
      part[0] = 9
      return [made.map((bytes) => [...bytes]), viewOf(part).getUint16(0)]
    },
    [
      [
        [2, 3],
        [2, 3],
        [9, 3],
      ],
      0x903,
    ],
  ],

  'SHA-256': [
    ({ sha256, sha256Hex }) => [...TEXTS, ...RAW].map((data) => [[...sha256(data)], sha256Hex(data)]),
  ],
  chance: [
    ({ randomBytes, randomHex }) => [
      randomBytes(33).length,
      /^[0-9a-f]{24}$/.test(randomHex(12)),
      new Set([12, 12].map(randomHex)).size,
    ],
    [33, true, 2],
  ],
  'a key has its address': [
    ({ Signer }) => Signer.fromHex(SECRET).owner,
    '7e5f4552091a69125d5dfcb7b8c2659029395bdf',
  ],
  'signatures and tags': [
    ({ Signer, recoverOwner }) =>
      RAW.map((message, i) => {
        const signer = Signer.fromHex(A)
        const signature = signer.sign(message)
        return [[...signature], recoverOwner(message, signature), [...signer.tag(TEXTS[i])]]
      }),
  ],
  'the addresses of files': [
    ({ writeFile }) =>
      [0, 1, 63, 64, 4096, 4097, 600_000].map((length) => writeFile({ put() {} }, counting(length))),
  ],
  encrypting: [({ encrypt }) => RAW.map((plain) => [...encrypt(counting(32), counting(12), plain)])],
  'decrypting refuses what is changed or cut short': [
    ({ encrypt, decrypt }) => {
      const opened = (sealed) => [...decrypt(counting(32), counting(12), sealed)]
      const sealed = encrypt(counting(32), counting(12), Uint8Array.of(1, 2, 3))
      const spoilt = [
        sealed.map((byte, i) => byte ^ (i === 17)),
        sealed.subarray(0, 12),
        sealed.subarray(0, 0),
      ]
      return [opened(sealed), spoilt.map((bytes) => thrownBy(() => opened(bytes)))]
    },
    [
      [1, 2, 3],
      [true, true, true],
    ],
  ],

  'a store keeps a chunk once, and as it was put': [
    ({ store, bytesOf }) => {
      const data = bytesOf('abc')
      const wasNew = [store.put({ address: A, data }), store.put({ address: A, data })]
      data.fill(0)
      store.get(A).fill(0)
      return [wasNew, [...store.get(A)], store.has(A), store.has(B), store.get(B) ?? null]
    },
    [[true, false], [97, 98, 99], true, false, null],
  ],
  'a signed chunk is replaced and deleted': [
    ({ store, bytesOf }) =>
      [bytesOf('a'), bytesOf('b'), undefined].map((data) => {
        store.setSigned(A, data)
        return store.getSigned(A)?.[0] ?? null
      }),
    [97, 98, null],
  ],
  'a stamp is of one batch': [
    ({ store }) => {
      store.markStamped(A, [B])
      return [store.isStamped(A, B), store.isStamped(B, B), store.isStamped(A, A)]
    },
    [true, false, false],
  ],
  'records come back as JSON, in order, and from their own table': [
    ({ store }) => {
      const table = store.table('one')
      for (const [key, value] of Object.entries({ é: 0, b: { gone: undefined, list: [1] }, a: false, c: 1 }))
        table.set(key, value)
      store.table('one/more').set('d', 1)
      table.set('c', undefined)
      table.get('b').list.push(2)
      return [table.entries(), Object.keys(table.get('b'))]
    },
    [
      [
        ['a', false],
        ['b', { list: [1] }],
        ['é', 0],
      ],
      ['list'],
    ],
  ],
  'a transaction that throws leaves nothing, even of one inside it': [
    ({ store, bytesOf }) => {
      const table = store.table('one')
      table.set('old', 1)
      const hasThrown = thrownBy(() =>
        store.transaction(() => {
          table.set('old', 2)
          table.set('old', undefined)
          store.transaction(() => table.set('new', 1))
          store.setSigned(A, bytesOf('a'))
          store.markStamped(A, [B])
          fail()
        }),
      )
      return [hasThrown, table.entries(), store.getSigned(A) ?? null, store.isStamped(A, B)]
    },
    [true, [['old', 1]], null, false],
  ],
  'one that throws inside another takes back only its own': [
    ({ store }) => {
      const table = store.table('one')
      return store.transaction(() => {
        table.set('outer', 1)
        thrownBy(() => store.recordsTransaction(() => fail(table.set('inner', 1))))
        return table.entries()
      })
    },
    [['outer', 1]],
  ],
  'writers take turns, and one that fails lets the next in': [
    async ({ store, withLock, nextTurn }) => {
      const steps = []
      const turn = (name) =>
        withLock(
          store,
          () => {},
          async () => {
            steps.push(name)
            await nextTurn()
            steps.push(name)
            return name === 'first' ? fail() : name
          },
        ).catch(({ message }) => message)
      return [await Promise.all([turn('first'), turn('second')]), steps]
    },
    [
      ['on purpose', 'second'],
      ['first', 'first', 'second', 'second'],
    ],
  ],
}
