import { BlogError } from '../../base/errors.js'
import type { Profile } from '../../formats/entry.js'
import { PROFILE_KEY, revisionOfProfile } from '../../formats/journal.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { readProfile } from '../content/profile.js'
import { decide, keepBoth, withComments } from '../sync/merge.js'
import type { Workspace } from './workspace.js'

/** The profile on disk if that is the one to publish, and otherwise `current`. A fault in it stops nothing else. */
export async function mergeProfile(
  { session, folder, state }: Workspace,
  current: Profile,
  published: Profile,
): Promise<Profile> {
  try {
    const profile = await readProfile(session.swarm, folder, current)
    const local = profile && revisionOfProfile(profile)
    if (!profile || !local) return current
    const sides = {
      key: PROFILE_KEY,
      local,
      withComments: withComments(folder, local),
      published: revisionOfProfile(published),
    }
    const decision = await decide(state, folder, sides)
    if (decision === 'conflict' && !session.dryRun)
      session.problems.push(await keepBoth(session.swarm, state, folder, sides))
    if (decision !== 'publish') return current
    state.set(PROFILE_KEY, local)
    return profile
  } catch (error) {
    if (!(error instanceof BlogError) || isFault(error, 'unreachable')) throw error
    session.problems.push(error.message)
    return current
  }
}
