// What the studio's two pages, the local and the hosted, both have beside their code.
import { readdirSync, readFileSync } from 'node:fs'

export const APP = 'src/studio/app'

/** The licences of the libraries that are in these chunks. */
export function licencesOf(output) {
  const packages = new Set(
    output
      .flatMap(({ moduleIds = [] }) => moduleIds)
      // What the bundler made up has a name that begins with this.
      .filter((id) => !id.startsWith('\0'))
      .flatMap((id) => /[^\0]*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id) ?? []),
  )
  const texts = [...packages].sort().map((dir) => {
    const { name, license } = JSON.parse(readFileSync(`${dir}/package.json`))
    const file = readdirSync(dir).find((name) => /^licen[cs]e/i.test(name))
    return `${name}\n\n${file ? readFileSync(`${dir}/${file}`, 'utf8') : `${license}\n`}`
  })
  return texts.join('\n\n')
}

export const styleSheet = () =>
  readdirSync(`${APP}/styles`)
    .sort()
    .map((name) => readFileSync(`${APP}/styles/${name}`, 'utf8'))
    .join('\n')
