/** Which profile the next version of a site has. It goes by the same rules as a post. */

import { BlogError } from '../../base/errors.js'
import { PROFILE_FILE, type Profile } from '../../formats/entry.js'
import { PROFILE_KEY, revisionOfProfile, sameRevision } from '../../formats/journal.js'
import { differing, isAsSigned, whoChanged } from '../../plan/changes.js'
import { toPublish } from '../../plan/rules.js'
import { problemIn } from '../../problems/problem-error.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { readProfile } from '../content/profile.js'
import { Look } from '../look/look.js'
import { keepBoth } from '../sync/restore.js'
import type { Workspace } from '../sync/workspace.js'

/** The profile on disk if that is the one to publish, and otherwise `current`. A fault in it stops nothing else. */
export async function mergeProfile(
  workspace: Workspace,
  current: Profile,
  before: Profile,
): Promise<Profile> {
  const { session, folder, state } = workspace
  try {
    const published = revisionOfProfile(before)
    const profile = await readProfile(session.swarm, folder, current)
    const file = published && (await new Look(workspace).atProfile(published))
    const { change } = file
      ? whoChanged(file, published, state.get(PROFILE_KEY))
      : { change: 'here' as const }
    const { action } = toPublish(change, state.isFirstContact)
    if (file && action === 'merge' && !session.dryRun) {
      const conflict = { key: PROFILE_KEY, path: file.path, published, theirs: differing(file, published) }
      session.report(await keepBoth(workspace, session.swarm, conflict))
    }
    if (!profile || (action !== 'publish' && action !== 'keep')) return current
    state.set(PROFILE_KEY, revisionOfProfile(profile))
    return profile
  } catch (error) {
    if (!(error instanceof BlogError) || isFault(error, 'unreachable')) throw error
    session.report(problemIn(folder.shown(PROFILE_FILE), error))
    return current
  }
}

/** An unsent profile if its files are still as they were signed, and otherwise the live one. */
export async function sendableProfile(
  workspace: Workspace,
  signed: Profile,
  live?: Profile,
): Promise<Profile> {
  const [revision, before] = [revisionOfProfile(signed), live && revisionOfProfile(live)]
  if (!revision || sameRevision(revision, before)) return signed
  const file = await new Look(workspace).atProfile(revision)
  if (file && isAsSigned(file, revision)) return signed
  workspace.state.set(PROFILE_KEY, before)
  return live ?? { name: signed.name }
}
