// The expected values are those in the tests of Bee 2.8.1, in the packages named.
import { MerkleTree, PrivateKey } from '@ethersphere/bee-js'
import { keccak_256 } from '@noble/hashes/sha3.js'
import { describe, expect, test } from 'vitest'
import { makeChunk, nowhere, ZERO_ADDRESS } from '../../dist/swarm/chunks/chunk.js'
import { writeFile } from '../../dist/swarm/chunks/file-writer.js'
import { keccak256 } from '../../dist/swarm/chunks/keccak.js'
import { signChunk, verifySignedChunk } from '../../dist/swarm/chunks/signed-chunk.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'
import { feedAddress } from '../../dist/swarm/feeds/feed.js'
import { Website } from '../../dist/swarm/manifests/website.js'
import { MemoryChunks } from '../support/memory.js'
import { randomBytes } from '../support/random.js'

const OWNER = '8d3766440f0d7b949a5e32995d09619a7f86e632'
const SECRET = '634fb5a872396d9693e5c9f9d7233cfa93f395c093371017ff44aa9ae6564cdd'

test.each([
  ['foo', '2387e8e7d8a48c2a9339c97c1dc3461a9a7aa07e994c5cb8b38fd7c1b3e6ea48'],
  ['greaterthanspan', '27913f1bdb6e8e52cbd5a5fd4ab577c857287edf6969b41efe926b51de0f4f23'],
])('pkg/cac: the chunk "%s"', (payload, address) => {
  expect(makeChunk(Buffer.from(payload)).address).toBe(address)
})

test('any other input hashes as in noble', () => {
  for (let length = 0; length < 140; length++)
    for (const bytes of [randomBytes(length, length), Buffer.alloc(length, 1)])
      expect(keccak256(bytes), `${length} bytes`).toEqual(Buffer.from(keccak_256(bytes)))
})

test('a chunk of any length hashes as in bee-js', async () => {
  const lengths = [...Array(70).keys(), ...Array.from({ length: 63 }, (_, i) => 64 * (i + 2) - (i % 3)), 4096]
  for (const length of lengths) {
    const bytes = randomBytes(length, length)
    expect(writeFile(nowhere, bytes), `${length} bytes`).toBe(
      Buffer.from((await MerkleTree.root(bytes)).hash()).toString('hex'),
    )
  }
})

test.each([
  [31, 'ece86edb20669cc60d142789d464d57bdf5e33cb789d443f608cbd81cfa5697d'],
  [65, '541552bae05e9a63a6cb561f69edf36ffe073e441667dbf7a0e9a3864bb744ea'],
  [4096, 'c10090961e7682a10890c334d759a28426647141213abda93b096b892824d2ef'],
  [4096 + 31, '91699c83ed93a1f87e326a29ccd8cc775323f9e7260035a5f014c975c5f3cd28'],
  [4096 * 2, '29a5fb121ce96194ba8b7b823a1f9c6af87e1791f824940a53b5a7efe3f790d9'],
  [4096 * 128, '3047d841077898c26bbe6be652a2ec590a5d9bd7cd45d290ea42511b48753c09'],
  [4096 * 128 + 31, 'e5c76afa931e33ac94bce2e754b1bb6407d07f738f67856783d93934ca8fc576'],
  [4096 * 129, 'b8e1804e37a064d28d161ab5f256cc482b1423d5cd0a6b30fde7b0f51ece9199'],
  [4096 * 130, '59de730bf6c67a941f3b2ffa2f920acfaa1713695ad5deea12b4a121e5f23fa1'],
  [4096 * 128 * 128, '522194562123473dcfd7a457b18ee7dee8b7db70ed3cfa2b73f348a992fdfd3b'],
  [4096 * 128 * 128 + 32, 'ed0cc44c93b14fef2d91ab3a3674eeb6352a42ac2f0bbe524711824aae1e7bcc'],
])('pkg/file/testing: a file of %i bytes', (length, address) => {
  expect(writeFile(nowhere, Buffer.alloc(length, Uint8Array.from(Array(255).keys())))).toBe(address)
})

describe('pkg/soc', () => {
  const address = '9d453ebb73b2fedaaf44ceddcf7a0aa37f3e3d6453fea5841c31f0ea6d61dc85'
  const chunk = signChunk(Signer.fromHex(SECRET), Buffer.alloc(32), makeChunk(Buffer.from('foo')))

  test('the owner, address and signature', () => {
    expect([chunk.owner, chunk.address]).toEqual([OWNER, address])
    expect(chunk.signature.toString('hex')).toBe(
      '5acd384febc133b7b245e5ddc62d82d2cded9182d2716126cd8844509af65a053deb418208027f548e3e88343af6f84a8772fb3cebc0a1833a0ea7ec0c1348311b',
    )
    expect(new PrivateKey(SECRET).publicKey().address().toHex()).toBe(OWNER)
  })

  test('a change to any byte fails verification', () => {
    expect(verifySignedChunk(chunk.data, address).owner).toBe(OWNER)
    for (let at = 0; at < chunk.data.length; at++) {
      const changed = Buffer.from(chunk.data)
      changed[at] ^= 1
      expect(verifySignedChunk(changed, address), `byte ${at}`).toBeUndefined()
    }
  })
})

test('pkg/api: a feed manifest', () => {
  expect(feedAddress({ owner: OWNER, topic: 'aabbcc' })).toBe(
    '891a1d1c8436c792d02fc2e8883fef7ab387eaeaacd25aa9f518be7be7856d54',
  )
})

const HTML = 'text/html; charset=utf-8'
const INDEX = ['index.html', '<h1>Swarm', HTML]

test.each([
  [
    'f3312af64715d26b5e1a3dc90f012d2c9cc74a167899dab1d07cdee8c107f939',
    [
      ['file1', 'first file data', ''],
      ['file2', 'second file data', ''],
    ],
  ],
  [
    '4c9c76d63856102e54092c38a7cd227d769752d768b7adc8c3542e3dd9fcf295',
    [
      ['robots.txt', 'robots text', 'text/plain; charset=utf-8'],
      ['img/1.png', 'image 1', 'image/png'],
      ['img/2.png', 'image 2', 'image/png'],
    ],
  ],
  ['9e178dbd1ed4b748379e25144e28dfb29c07a4b5114896ef454480115a56b237', [INDEX]],
  [
    'a58484e3d77bbdb40323ddc9020c6e96e5eb5deb52015d3e0f63cce629ac1aa6',
    [INDEX],
    { 'website-index-document': 'index.html' },
  ],
  [
    '2cd9a6ac11eefbb71b372fb97c3ef64109c409955964a294fdc183c1014b3844',
    [INDEX, ['error.html', '<h2>404', HTML]],
    { 'website-index-document': 'index.html', 'website-error-document': 'error.html' },
  ],
])('pkg/api: the website %s', async (address, files, settings) => {
  const site = new Website(new MemoryChunks())
  for (const file of files) site.write(...file)
  if (settings) await site.describe(settings)
  expect(await site.save()).toBe(address)
  expect((await site.get('/'))?.ref).toBe(settings && ZERO_ADDRESS)
})
