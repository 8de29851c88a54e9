import { stringOf } from '#base/bytes'
import { machine } from '#base/machine'
import { join } from '#base/paths'
import { BlogError, codeOf } from '../base/errors.js'
import { readIfThere, readText, replaceFile } from './files.js'
import type { Environment } from './keys.js'

export function readDotEnv(dir: string, warn: (message: string) => void): Environment {
  const lines = (readText(dir, '.env') ?? '').split('\n').map((line) => line.trim())
  for (const [i, line] of lines.entries()) {
    const name = /^(?:export |set )?(BEE_URL|BATCH_ID)\b(?!\s*=)/i.exec(line)?.[1]
    if (name) throw new BlogError(`.env:${i + 1}: ${name} has no "=". Write ${name.toUpperCase()}=value.`)
    if (/^(?:bee_url|batch_id)\s*=/.test(line))
      warn(`.env:${i + 1}: names are in capitals, so this line is ignored.`)
  }
  return machine.parseVariables(
    lines
      .filter((line) => /^(?:export )?\w+\s*=/.test(line))
      .map((line) => line.replace(/\s*=\s*/, '='))
      .join('\n'),
  )
}

/** Keeps .env out of git. `.blog/` keeps itself out. A folder that cannot be written to is left as it is. */
export function ignoreSecrets(dir: string): void {
  const path = join(dir, '.gitignore')
  const bytes = readIfThere(path)
  const text = bytes ? stringOf(bytes) : ''
  if (/^(?:!?\/?|\*\*\/|\*)\.env\*?\s*$/m.test(text)) return
  try {
    replaceFile(path, `${text}${/[^\n]$/.test(text) ? '\n' : ''}.env\n`)
  } catch (error) {
    if (!/^E(?:ACCES|PERM|ROFS)$/.test(codeOf(error) ?? '')) throw error
  }
}
