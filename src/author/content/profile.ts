import { named } from '../../folder/files.js'
import { PROFILE_FILE, Profile } from '../../formats/entry.js'
import { validate } from '../../formats/parts/schema.js'
import { LIMITS } from '../../post/limits.js'
import { refusePointer } from '../../post/pointers.js'
import { Fields } from '../../post/source/fields.js'
import { FrontMatter } from '../../post/source/front-matter.js'
import { publicForm } from '../../post/source/source.js'
import { decodeText, TextError } from '../../post/text.js'
import type { Problem } from '../../problems/problem.js'
import type { ChunkSink } from '../../swarm/chunks/chunk.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'
import { Attachments } from './attachments.js'
import type { ContentFolder } from './content-folder.js'
import { publishedName, References } from './references.js'
import { spelledAs } from './spellings.js'

const AVATAR_WIDTHS = [160]

/** The profile in an author's folder, if there is one. `before` is the published one. */
export async function readProfile(
  sink: ChunkSink,
  folder: ContentFolder,
  before: Profile,
): Promise<Profile | undefined> {
  const path = folder.find(PROFILE_FILE)
  if (!path) return undefined
  const bytes = folder.readBytes(path)
  try {
    refusePointer(path, bytes)
    const { text } = decodeText(bytes)
    const matter = new FrontMatter(text)
    const { published, body, hold } = publicForm(bytes, text, matter, PROFILE_FILE)
    if (hold) throw new TextError(hold.reason, hold.line)
    const fields = new Fields(matter)
    const href = fields.text(['avatar'], 600)
    const { file: found, problem } = href
      ? new References(folder, { remoteImages: true }).resolve({ tag: 'img', href }, PROFILE_FILE)
      : {}
    const refuse = (why: Problem) => {
      throw new TextError(why, matter.lineOf('avatar'))
    }
    if (href && !found)
      refuse(problem ?? { kind: 'brokenLink', values: { written: href, why: 'remoteAvatar' } })
    const file = found && folder.spelledLike(found, before.avatar?.path)
    const options = {
      name: publishedName(file ?? '', PROFILE_FILE, new Set()),
      before: [before.avatar],
      widths: AVATAR_WIDTHS,
      warn: refuse,
    }
    const profile = {
      name: fields.text(['name'], LIMITS.name) ?? before.name,
      bio: body.trim().replace(/\s*\n\s*/g, ' ') || fields.text(['bio'], 2000),
      links: fields.list(['links'], 20),
      avatar: file && (await new Attachments(sink, folder).attach(file, options)),
      source: writeFile(sink, spelledAs(published, before.source)),
    }
    return validate(Profile, profile, (why) => new TextError({ kind: 'invalidProfile', values: { why } }))
  } catch (error) {
    throw named(folder.shown(PROFILE_FILE), error)
  }
}
