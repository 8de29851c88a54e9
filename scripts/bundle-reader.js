// Builds the readers' service worker, which the aggregator publishes in the homepage.
import { writeFileSync } from 'node:fs'
import { build } from 'rolldown'
import { licencesOf } from './page-files.js'

const { output } = await build({
  input: 'src/reader/worker/sw.ts',
  platform: 'browser',
  logLevel: 'silent',
  write: false,
  output: { format: 'iife', strict: true, minify: true, comments: false },
})
writeFileSync('dist/reader/sw.js', `${output[0].code}\n/*\n${licencesOf(output)}*/\n`)
