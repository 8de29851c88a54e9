// Builds the studio's page, with the licences of the libraries that are in it.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { build } from 'rolldown'

const [FROM, TO] = ['src/studio/app', 'dist/studio/page']

const { output } = await build({
  input: { app: `${FROM}/main.tsx` },
  platform: 'browser',
  tsconfig: `${FROM}/tsconfig.json`,
  output: { dir: TO, minify: true, cleanDir: true },
})
const packages = new Set(
  output[0].moduleIds.flatMap((id) => /.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id) ?? []),
)
const licences = [...packages].sort().map((dir) => {
  const file = readdirSync(dir).find((name) => /^licen[cs]e/i.test(name))
  return `${JSON.parse(readFileSync(`${dir}/package.json`)).name}\n\n${readFileSync(`${dir}/${file}`, 'utf8')}`
})
writeFileSync(`${TO}/LICENSES.txt`, licences.join('\n\n'))
copyFileSync(`${FROM}/index.html`, `${TO}/index.html`)
const sheets = readdirSync(`${FROM}/styles`).sort()
writeFileSync(
  `${TO}/style.css`,
  sheets.map((name) => readFileSync(`${FROM}/styles/${name}`, 'utf8')).join('\n'),
)
