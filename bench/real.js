// A real blog: imported, then built by Waggle and by Hugo from the same files.
import { cpSync, readdirSync } from 'node:fs'
import { resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { Folder } from '../test/support/folder.js'
import { blog, repeat, summary } from './measure.js'
import { hugoWithImages } from './others.js'

/** From here on a blog's time goes into its pictures, and one round takes minutes. */
export const MANY_IMAGES = 200

const countOf = (files, pattern) => files.filter((name) => pattern.test(name)).length

export async function realBlog(source) {
  const imported = new Folder()
  const { stdout } = await imported.run('--json', 'import', resolve(source), '--author', 'editor', {
    spawn: true,
  })
  const { error, posts, authors } = JSON.parse(stdout)
  if (error) throw new Error(error)
  imported.configure({ url: 'https://blog.example/' })
  const files = readdirSync(imported.path('content'), { recursive: true })
  const images = countOf(files, /\.(?:png|jpe?g|webp|gif|svg)$/i)
  const { version, build } = await hugoWithImages(imported.path('content'))
  const runs = await repeat(Number(process.env.ROUNDS ?? (images < MANY_IMAGES ? 5 : 1)), async () => {
    const folder = new Folder()
    cpSync(imported.dir, folder.dir, { recursive: true })
    // A store that has been copied is checked by the next command.
    await folder.run('author', 'list', { spawn: true })
    // A file that has only just been written is never taken for unchanged.
    await sleep(2100)
    const run = {
      publish: await blog(folder, 'publish'),
      aggregate: await blog(folder, 'aggregate'),
      unchanged: await blog(folder, 'publish'),
      hugo: await build(),
    }
    if (run.unchanged.chunks > 0) throw new Error('The second publish changed something')
    folder.remove('')
    return run
  })
  imported.remove('')
  const costs = Object.keys(runs[0]).map((name) => [name, summary(runs.map((run) => run[name]))])
  return { version, posts, images, authors: authors.length, ...Object.fromEntries(costs) }
}
