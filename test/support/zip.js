import { crc32, deflateRawSync } from 'node:zlib'

function record(signature, ...fields) {
  const parts = [[4, signature], ...fields].map(([size, value]) => {
    const bytes = Buffer.alloc(size)
    bytes.writeUIntLE(value, 0, size)
    return bytes
  })
  return Buffer.concat(parts)
}

/** A zip file of texts or bytes by their names. `claimed` is a size to give for each in place of its own. */
export function zipOf(files, claimed) {
  const [bodies, directory] = [[], []]
  let at = 0
  for (const [path, content] of Object.entries(files)) {
    const [name, bytes, packed] = [Buffer.from(path), Buffer.from(content), deflateRawSync(content)]
    const shared = [
      [2, 20],
      [2, 0x800],
      [2, 8],
      [4, 0x210000],
      [4, crc32(bytes)],
      [4, packed.length],
      [4, claimed ?? bytes.length],
      [2, name.length],
      [2, 0],
    ]
    bodies.push(Buffer.concat([record(0x04034b50, ...shared), name, packed]))
    directory.push(Buffer.concat([record(0x02014b50, [2, 20], ...shared, [6, 0], [4, 0], [4, at]), name]))
    at += bodies.at(-1).length
  }
  const [count, list] = [directory.length, Buffer.concat(directory)]
  return Buffer.concat([
    ...bodies,
    list,
    record(0x06054b50, [4, 0], [2, count], [2, count], [4, list.length], [4, at], [2, 0]),
  ])
}
