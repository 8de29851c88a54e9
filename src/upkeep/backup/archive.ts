/** Writing and reading an encrypted tar file as a stream, so that its size does not matter. */

import { createReadStream, createWriteStream } from 'node:fs'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { Decrypter, Encrypter } from 'age-encryption'
import { createTarDecoder, createTarPacker, type ParsedTarEntry, type TarHeader } from 'modern-tar'
import { BlogError, codeOf, messageOf } from '../../base/errors.js'

const AHEAD_BYTES = 16 << 20

export type Add = (
  header: TarHeader,
  content?: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
) => Promise<void>

/** `fill` adds the entries, one after the other. */
export async function writeArchive(
  path: string,
  password: string,
  fill: (add: Add) => Promise<void>,
): Promise<void> {
  const encrypter = new Encrypter()
  encrypter.setPassphrase(password)
  const { readable, controller } = createTarPacker()
  const file = createWriteStream(path, { mode: 0o600, flush: true })
  const writing = pipeline(Readable.fromWeb((await encrypter.encrypt(readable)) as never), file)
  const add: Add = async (header, content = []) => {
    const writer = controller.add(header).getWriter()
    for await (const part of content) {
      await writer.write(part)
      // The packer takes whatever it is given, however far the disk is behind.
      await drained(part.length)
    }
    await writer.close()
  }
  let given = 0
  async function drained(bytes: number): Promise<void> {
    given += bytes
    while (given - file.bytesWritten > AHEAD_BYTES && !file.destroyed) await sleep(5)
  }
  const filling = fill(add).then(
    () => controller.finalize(),
    (error) => {
      file.destroy(error)
      throw error
    },
  )
  await Promise.all([writing, filling])
}

/** The entries, each to be read before the next. `name` is what to call the file. */
export async function* readArchive(
  path: string,
  name: string,
  password: string,
): AsyncGenerator<ParsedTarEntry> {
  const decrypter = new Decrypter()
  decrypter.addPassphrase(password)
  const file = createReadStream(path)
  try {
    const plain = await decrypter.decrypt(Readable.toWeb(file) as ReadableStream<Uint8Array>)
    yield* plain.pipeThrough(createTarDecoder({ strict: true }))
  } catch (error) {
    if (/no identity matched/.test(messageOf(error)))
      throw new BlogError(
        `The password does not open ${name}. Check it, and BLOG_KEY_PASSWORD if that is set.`,
      )
    throw asDamage(name, error)
  } finally {
    file.destroy()
  }
}

/** What the decrypter and the tar reader throw has no kind to tell it by. */
export const asDamage = (name: string, error: unknown): unknown =>
  error instanceof BlogError || /^E[A-Z]+$/.test(codeOf(error) ?? '')
    ? error
    : new BlogError(
        `${name} is damaged or cut short (${messageOf(error)}). Nothing was restored. Try another copy of it.`,
      )
