// Seeded posts of about 5.5 KB with two tags each. The words follow Zipf's law over 30,000 made-up ones, as prose does.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pick, seeded } from '../test/support/random.js'

const SYLLABLES = [...'bcdfghklmnprtvw'].flatMap((consonant) =>
  [...'aeiou'].map((vowel) => consonant + vowel),
)
const [START, END] = [Date.UTC(2016, 0), Date.UTC(2026, 0)]

export function wordAt(rank) {
  const last = SYLLABLES[rank % SYLLABLES.length]
  return rank < SYLLABLES.length ? last : wordAt(Math.floor(rank / SYLLABLES.length)) + last + 'nrl'[rank % 3]
}

export function makePost(seed) {
  const random = seeded(seed)
  const words = (count) =>
    Array.from({ length: count }, () => wordAt(Math.floor(30_000 ** random()))).join(' ')
  const paragraph = () =>
    `${words(30)}, *${words(2)}* ${words(25)} [${words(2)}](https://example.com/${words(1)}). ${words(20)} **${words(2)}** \`${words(1)}\` ${words(15)}.`
  const section = () =>
    `## ${words(4)}\n\n${paragraph()}\n\n${paragraph()}\n\n- ${words(8)}\n- ${words(8)}\n\n`
  let body =
    seed % 10 === 0 ? `\`\`\`js\nconst ${words(1)}_ = (x) => x + ${seed} // ${words(5)}\n\`\`\`\n\n` : ''
  while (body.length < 4300) body += section()
  while (body.length < 5300) body += `${words(35)}.\n\n`
  const first = Math.floor(random() * 50)
  return {
    title: `${words(5)} ${seed}`,
    tags: [`topic${first}`, `topic${(first + 1 + pick(random, [...Array(49).keys()])) % 50}`],
    body,
  }
}

export const postText = ({ title, tags, body }, date) =>
  `---\ntitle: ${title}\ndate: ${date}\ntags: [${tags.join(', ')}]\n---\n${body}`

/** The same ten years for any count, so a larger blog is also a denser one. */
export const dateAt = (fraction) =>
  new Date(START + Math.floor(((END - START) * fraction) / 1000) * 1000).toISOString()

export const slugOf = (n) => makePost(n).title.replaceAll(' ', '-')

export function writePosts(dir, count) {
  mkdirSync(dir, { recursive: true })
  for (let n = 0; n < count; n++)
    writeFileSync(join(dir, `${slugOf(n)}.md`), postText(makePost(n), dateAt(n / count)))
}
