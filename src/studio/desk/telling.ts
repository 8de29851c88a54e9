/** The one way by which a problem, a warning or an error reaches the page. */

import { DEVICE, SEE_TERMINAL } from '#problems/plain/setting'
import {
  BlogError,
  codeOf,
  isNotLoaded,
  isOutOfSpace,
  messageOf,
  NotLoadedError,
  unlessFaulty,
} from '../../base/errors.js'
import { HostRefusal } from '../../folder/hosted/host-fetch.js'
import { WrongKeyError } from '../../folder/key-check.js'
import { PROFILE_FILE } from '../../formats/entry.js'
import { FEW, groupsOf } from '../../problems/groups.js'
import {
  ASK_FOR_SPACE,
  ASK_FOR_STORAGE,
  type Audience,
  plainSentences,
} from '../../problems/plain/sentences.js'
import { fileName } from '../../problems/plain/table.js'
import { plainWords } from '../../problems/plain/words.js'
import { type Problem, type Remark, say } from '../../problems/problem.js'
import { ProblemError } from '../../problems/problem-error.js'
import { TemplateError } from '../../site/theme.js'
import { NoBatchError, NoRoomError } from '../../swarm/bee/postage.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { RaceError } from '../../swarm/feeds/feed-writer.js'
import { type Desk, Forbidden } from './desk.js'

const NOTHING_LOST = 'Nothing of yours is lost.'
const HOST_IS_DOWN = `The blog cannot be reached just now. ${NOTHING_LOST} Check your connection and try again, or tell the admin if it lasts.`
const HOST_IS_FULL = `The blog cannot take anything new just now. ${NOTHING_LOST} ${ASK_FOR_STORAGE}`

/** By the status of the host's answer, which is 0 if there was none. */
const FROM_HOST: Record<number, string> = {
  0: HOST_IS_DOWN,
  402: `Your space on the blog is used up. ${ASK_FOR_SPACE}`,
  408: HOST_IS_DOWN,
  503: HOST_IS_DOWN,
  504: HOST_IS_DOWN,
  507: HOST_IS_FULL,
}

/** `undefined` for an error whose own sentences will do. */
function wordsByClass(error: unknown, { pays }: Audience): string | undefined {
  if (error instanceof Forbidden) return error.message
  if (isNotLoaded(error)) return new NotLoadedError().message
  if (error instanceof HostRefusal)
    return FROM_HOST[error.status] ?? plainSentences(error.message, { pays: false })
  if (error instanceof NoBatchError && !pays) return HOST_IS_FULL
  if (error instanceof NoBatchError)
    return error.hasExpired
      ? 'The postage has expired. Bring the blog back under Publishing.'
      : 'Your node has no postage yet. Buy some under Publishing.'
  if (error instanceof NoRoomError && pays)
    return 'The postage has no room for this, so nothing was sent. Extend it under Publishing.'
  if (error instanceof WrongKeyError)
    return `The key on this ${DEVICE} is not the one that the blog knows, so nothing was published. ${SEE_TERMINAL}`
  if (error instanceof RaceError) return `Another ${DEVICE} published at the same moment. Try again.`
  if (error instanceof TemplateError) return `The blog's theme has a mistake in it. ${SEE_TERMINAL}`
  if (isFault(error, 'lost', 'corrupt')) return `Part of what was published cannot be found. ${SEE_TERMINAL}`
  if (isOutOfSpace(error)) return `This ${DEVICE}'s disk is full. Make some room, and try again.`
  if (/^E(?:ACCES|PERM|ROFS)$/.test(codeOf(error) ?? ''))
    return `The studio is not allowed to open or change a file. ${SEE_TERMINAL}`
  return error instanceof BlogError ? undefined : `That did not work. ${SEE_TERMINAL}`
}

export class Teller {
  /** `log` writes to the terminal. With `isOfPost`, the page has the post open that a fault is about. */
  constructor(
    private readonly desk: Desk,
    private readonly log: (message: string) => void = () => {},
    private readonly isOfPost = false,
  ) {}

  error(error: unknown): string {
    if (error instanceof ProblemError) {
      const isOwn = this.isOfPost && /\.(?:md|markdown)$/i.test(error.problem.file ?? '')
      return this.remark(isOwn ? { ...error.problem, file: undefined } : error.problem)
    }
    const [message, { audience }] = [messageOf(error), this]
    return this.logged(wordsByClass(error, audience) ?? plainSentences(message, audience), message)
  }

  remark(remark: Remark): string {
    if (typeof remark === 'string') return this.logged(plainSentences(remark, this.audience), remark)
    const subject = this.subjectOf(remark)
    return this.logged((subject ? `${subject}: ` : '') + plainWords(remark), say(remark))
  }

  /** Many are told by kind, worst first. */
  remarks(remarks: Remark[]): { message: string; file?: string }[] {
    const groups =
      remarks.length > FEW ? groupsOf(remarks) : remarks.map((example) => ({ example, count: 1 }))
    return groups.map(({ example, count }) => ({
      message: this.remark(example) + (count > 1 ? ` (And ${count - 1} more like this.)` : ''),
      file: typeof example === 'string' ? undefined : example.file,
    }))
  }

  private get audience(): Audience {
    return { pays: unlessFaulty(() => this.desk.blog.host === undefined) ?? false }
  }

  private logged(words: string, original: string): string {
    if (words.includes(SEE_TERMINAL)) this.log(original)
    return words
  }

  /** A post by its title. An import gives where it came from too, and may give an address or a platform instead. */
  private subjectOf({ file, kind }: Problem): string | undefined {
    if (!file || kind === 'subscribersMustMove') return undefined
    if (kind === 'oldUrlLost') return file
    const [, handle = '', path = ''] = /^(?:.* -> )?content\/([^/]+)\/(.+)$/.exec(file) ?? []
    if (path === PROFILE_FILE) return 'The profile'
    const title = unlessFaulty(() => this.desk.folderFor(handle, path).readPost(path).source.title)
    return title ? `"${title}"` : fileName(file)
  }
}
