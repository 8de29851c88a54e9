/** Authors whom an import has brought along. They join the index feed when their posts are first published. */
import { existsSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { editRoster, type Member } from '../formats/author-list.js'
import { ADMIN } from '../post/names.js'
import type { Blog } from './blog.js'
import { createFile, privateDir, readText } from './files.js'
import type { Session } from './session.js'

export function invite(blog: Blog, member: Member): void {
  createFile(join(privateDir(blog.dir, 'invited'), `${member.handle}.json`), JSON.stringify(member))
}

export async function admitInvited(session: Session, only?: string): Promise<void> {
  const { blog, problems } = session
  const dir = join(blog.dir, '.blog', 'invited')
  const files = (existsSync(dir) && blog.keys.has(ADMIN) ? readdirSync(dir).sort() : []).filter(
    (file) => !only || file === `${only}.json`,
  )
  if (files.length === 0) return
  await editRoster(session, ({ members, removed }) => {
    for (const file of files) {
      const member: Member = JSON.parse(readText(dir, file) ?? '')
      const holder = [...members, ...removed].find(
        ({ handle, feedManifest }) => handle === member.handle || feedManifest === member.feedManifest,
      )
      if (!holder) members.push(member)
      else if (holder.owner !== member.owner) {
        problems.push(
          `"${member.handle}" is a member with another key, so the imported posts are not on the homepage. Hand them content/${member.handle}/.`,
        )
      }
    }
  })
  if (!session.dryRun) for (const file of files) rmSync(join(dir, file))
}
