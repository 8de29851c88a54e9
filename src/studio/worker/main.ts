/** The worker of a host's studio. It has the key and the folder, and answers the page's calls. */

import { BlogError, messageOf } from '../../base/errors.js'
import { storage } from '../../base/storage.browser.js'
import type { Said } from '../calls/call.js'
import { Desk } from '../desk/desk.js'
import { Teller } from '../desk/telling.js'
import type { FromWorker, Standing, ToWorker, WorkerCalls } from '../messages.js'
import { FOLDER } from './marks.js'
import { codeKept, join, resumeJoining, signIn, standing } from './way-in.js'
import { Workplace } from './workplace.js'

type Door = 'begin' | 'join' | 'signIn' | 'codeKept' | 'signOut'

const post = (message: FromWorker) => postMessage(message)

let host: string | undefined
let place: Workplace | undefined
/** The calls that change who is signed in go one at a time, and all others wait for them. */
let atTheDoor: Promise<unknown> = Promise.resolve()

const doors: { [N in Door]: (given: Parameters<WorkerCalls[N]>[0]) => Promise<unknown> } = {
  async begin(given) {
    if (host) return
    // Blogs that share an origin under different paths keep apart.
    await storage.open(`waggle ${new URL(given.host).pathname}`)
    host = given.host
    await resumeJoining(host)
  },
  join: (given) => join(host ?? '', given),
  async signIn({ code }) {
    await signIn(host ?? '', code)
    await enter()?.keeper.arrived('texts').catch(console.error)
  },
  codeKept,
  async signOut({ anyway }) {
    const safety = anyway ? undefined : await place?.safety(true)
    if (safety && (safety.unsafe.length > 0 || safety.isSending))
      throw new BlogError('Some of your writing is only on this device so far. Try again when it is safe.')
    place?.stop()
    place = undefined
    await storage.erase()
  },
}

function enter(): Workplace | undefined {
  const now = standing()
  if (place || now.state === 'out') return place
  place = new Workplace(now.handle)
  place.start()
  return place
}

async function atDoor(name: Door, given: unknown): Promise<Standing> {
  await doors[name](given as never)
  const [now, blog = ''] = [standing(), enter()?.desk.blog.config.title]
  return now.state === 'out' ? now : { ...now, blog }
}

async function answer({ name, given }: ToWorker, say: (said: Said) => void): Promise<void> {
  if (Object.hasOwn(doors, name)) {
    const passed = atTheDoor.then(() => atDoor(name as Door, given))
    atTheDoor = passed.catch(() => {})
    return passed.then(
      (result) => say({ result }),
      (error) => say({ error: new Teller(place?.desk ?? new Desk(FOLDER), console.error).error(error) }),
    )
  }
  await atTheDoor
  if (!place) return say({ error: 'You are signed out. Reload the page, and sign in.' })
  await place.answer(name, given, say)
}

addEventListener('message', async ({ data }: MessageEvent<ToWorker>) => {
  const { id, name } = data
  if (storage.isReplaced) return post({ isReplaced: true })
  let last: Said | undefined
  try {
    await answer(data, (said) => {
      if ('result' in said || 'error' in said) last = said
      else post({ id, said })
    })
    // "Saved" is said only of what is on the device's disk.
    await storage.save().catch((error) => (name === 'save' || name === 'upload') && Promise.reject(error))
  } catch (error) {
    last = { error: messageOf(error) }
  }
  post(storage.isReplaced ? { isReplaced: true } : { id, said: last })
  if (name === 'signOut' && last && 'result' in last) storage.isReplaced = true
})
