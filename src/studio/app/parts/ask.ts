import type { Answer, DecidingName, Given } from '../../../formats/inbox/calls.js'
import { call, type Listener } from './api.js'

/** One of the inbox's own calls. `host` is where it is, if that is known. */
export async function ask<N extends DecidingName>(name: N, given: Given<N>, listener?: Listener) {
  const { answer, url: host, problems } = await call('inbox', { name, given }, listener)
  return { ...(answer as Answer<N>), host, problems }
}
