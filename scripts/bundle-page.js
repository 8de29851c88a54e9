// Builds the local studio's page, with the licences of the libraries that are in it.
import { copyFileSync, writeFileSync } from 'node:fs'
import { build } from 'rolldown'
import { APP, licencesOf, styleSheet } from './page-files.js'

const TO = 'dist/studio/page'

const { output } = await build({
  input: { app: `${APP}/main.tsx` },
  platform: 'browser',
  tsconfig: `${APP}/tsconfig.json`,
  output: { dir: TO, minify: true, cleanDir: true, codeSplitting: false },
})
writeFileSync(`${TO}/LICENSES.txt`, licencesOf(output))
copyFileSync(`${APP}/index.html`, `${TO}/index.html`)
writeFileSync(`${TO}/style.css`, styleSheet())
