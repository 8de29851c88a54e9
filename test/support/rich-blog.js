import { cpSync, readFileSync } from 'node:fs'
import sharp from 'sharp'
import { Folder, ROOT } from './folder.js'

export const picture = (width, height) =>
  sharp({ create: { width, height, channels: 3, background: '#5b8a72' } })

/** The sample blog, plus a post with every feature, other scripts, and enough posts for an archive. */
export async function richBlog() {
  const blog = await Folder.blog(['alice', 'bob', 'carol'])
  cpSync(`${ROOT}/content`, blog.path('content'), { recursive: true })
  blog.configure(JSON.parse(readFileSync(`${ROOT}/blog.config.json`)))
  blog.write('content/alice/everything/index.md', readFileSync(`${ROOT}/test/fixtures/everything.md`))
  blog.write('content/alice/everything/cover.jpg', await picture(2000, 800).jpeg().toBuffer())
  blog.write(
    `content/alice/everything/${'café—図 #1.png'.normalize('NFD')}`,
    await picture(600, 120).png().toBuffer(),
  )
  blog.writePost(
    'carol/こんにちは.md',
    { title: '蜜蜂のダンス', lang: 'ja', date: '2026-02-01', tags: '日本語' },
    '働き蜂は**「8の字ダンス」**で花の場所を伝える。',
  )
  blog.writePost(
    'carol/arabic.md',
    { title: 'رقصة النحل', lang: 'ar', date: '2026-02-02' },
    'تخبر النحلة أخواتها بمكان الأزهار عن طريق الرقص.\n\n> الاتجاه والمسافة معاً.\n\n- الأول\n- الثاني',
  )
  for (let n = 0; n < 44; n++) {
    blog.writePost(
      `bob/log-${n}.md`,
      { title: `Hive log ${n}`, date: `${2024 + (n % 2)}-0${1 + (n % 9)}-1${n % 10}`, tags: 'log' },
      `Inspection number${n} of the frames.`,
    )
  }
  await blog.json('publish')
  await blog.json('aggregate')
  return blog
}
