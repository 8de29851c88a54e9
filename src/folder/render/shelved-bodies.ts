import { hash } from 'node:crypto'
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { deserialize, serialize } from 'node:v8'
import { codeOf } from '../../base/errors.js'
import type { Body } from '../../post/render/body.js'
import type { RenderJob } from '../../post/render/markdown.js'
import type { Shelf } from './shelf.js'

const pathOf = ({ dir, version }: Shelf, { markdown, title, slug }: RenderJob) =>
  join(dir, hash('sha256', `${JSON.stringify([version, title, slug])}${markdown}`))

const checksum = (bytes: Buffer) => hash('sha256', bytes, 'buffer')

/** A full disk only costs the time of rendering again. */
export function keepBody(shelf: Shelf, job: RenderJob, body: Body): void {
  const bytes = serialize(body)
  try {
    writeFileSync(pathOf(shelf, job), Buffer.concat([checksum(bytes), bytes]))
  } catch (error) {
    if (!codeOf(error)) throw error
  }
}

/** `undefined` if it is not there, is damaged, or was written by another release of Node. */
export function takeBody(shelf: Shelf, job: RenderJob): Body | undefined {
  const path = pathOf(shelf, job)
  try {
    if (!existsSync(path)) return undefined
    const stored = readFileSync(path)
    rmSync(path)
    const bytes = stored.subarray(32)
    return checksum(bytes).equals(stored.subarray(0, 32)) ? deserialize(bytes) : undefined
  } catch {
    return undefined
  }
}
