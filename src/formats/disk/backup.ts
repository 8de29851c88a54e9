/*
 * A backup is a tar archive, encrypted with a password in the format of age (https://age-encryption.org/v1), so that it
 * can be opened without Waggle too. Its entries come in the order of these names.
 */

import * as v from 'valibot'
import { Ref } from '../parts/schema.js'

export const BACKUP_VERSION = 1
export const AGE_HEADER = 'age-encryption.org/v1\n'

export const PARTS = {
  about: 'backup.json',
  /** Then the path in the blog's folder. */
  folder: 'folder/',
  /** Then a number. These and the signed chunks are records as in the store's `updates.dat`. */
  chunks: 'store/chunks-',
  signed: 'store/signed',
  /** Pairs of `<table>:<key>` and a value. It comes last, and a backup without it is cut short. */
  records: 'store/records.json',
}

export const About = v.object({ version: v.literal(BACKUP_VERSION), made: v.string(), home: v.optional(Ref) })
export type About = v.InferOutput<typeof About>

export const Records = v.array(v.tuple([v.string(), v.unknown()]))
