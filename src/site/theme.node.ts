import { Script } from 'node:vm'
import { messageOf } from '../base/errors.js'
import type { Compile } from './theme.js'

export const compile: Compile = (eta, _name, source) => {
  if (source === undefined) return undefined
  try {
    return eta.compile(source)
  } catch (error) {
    const reason = messageOf(error).replace(/^Bad template syntax\s+/, '')
    const line = Number(/at line (\d+)/.exec(reason)?.[1]) || lineOfSyntaxError(eta.compileToString(source))
    return { line, reason: reason.replace(/ at line \d[\s\S]*|\n[\s\S]*/, '') }
  }
}

/** Eta reports JavaScript errors against its generated code, in which it notes each tag's line. */
function lineOfSyntaxError(code: string): number | undefined {
  try {
    new Script(`(function(){${code}})`, { filename: 'template' })
  } catch (error) {
    const at = Number(/^template:(\d+)/.exec((error as Error).stack ?? '')?.[1])
    const marks = code
      .split('\n')
      .slice(0, at)
      .join('\n')
      .match(/(?<=^__eta\.line=)\d+/gm)
    return Number(marks?.at(-1)) || undefined
  }
  return undefined
}
