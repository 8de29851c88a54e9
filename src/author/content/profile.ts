import { BlogError } from '../../base/errors.js'
import { named } from '../../folder/files.js'
import { PROFILE_FILE, Profile } from '../../formats/entry.js'
import { validate } from '../../formats/schema.js'
import { LIMITS } from '../../post/limits.js'
import { Fields } from '../../post/source/fields.js'
import { FrontMatter } from '../../post/source/front-matter.js'
import { describeHold } from '../../post/source/hold.js'
import { publicForm } from '../../post/source/source.js'
import { decodeText, TextError } from '../../post/text.js'
import type { ChunkSink } from '../../swarm/chunks/chunk.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'
import { attach } from './attachments.js'
import type { ContentFolder } from './content-folder.js'
import { publishedName, References } from './references.js'

const AVATAR_WIDTHS = [160]

/** The profile in an author's folder, if there is one. `before` is the published one. */
export async function readProfile(
  sink: ChunkSink,
  folder: ContentFolder,
  before: Profile,
): Promise<Profile | undefined> {
  if (!folder.find(PROFILE_FILE)) return undefined
  const bytes = folder.readBytes(PROFILE_FILE)
  try {
    const { text } = decodeText(bytes)
    const matter = new FrontMatter(text)
    const { published, body, hold } = publicForm(bytes, text, matter, PROFILE_FILE)
    if (hold) throw new BlogError(describeHold(folder.shown(PROFILE_FILE), hold))
    const fields = new Fields(matter)
    const href = fields.text(['avatar'], 600)
    const { file, fault } = href
      ? new References(folder, { remoteImages: true }).resolve({ tag: 'img', href }, PROFILE_FILE)
      : {}
    const refuse = (why: string) => {
      throw matter.error('avatar', why)
    }
    if (href && !file)
      refuse(`the avatar "${href}" ${fault ?? 'is on another site. Save it in this folder'}.`)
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
      avatar: file && (await attach(sink, folder, file, options)),
      source: writeFile(sink, published),
    }
    return validate(Profile, profile, (why) => new TextError(`${why}. Correct it.`))
  } catch (error) {
    throw named(folder.shown(PROFILE_FILE), error)
  }
}
