import { type Block, paragraph } from '../model/blocks.js'
import { rowText } from '../model/cells.js'

export const codeBlock = (language = '', text = ''): Block => ({
  ...paragraph([], text),
  kind: 'code',
  lead: `\`\`\`${language}\n`,
})
export const divider = (): Block => ({ ...paragraph([], '***'), kind: 'rule' })
export const table = (head: string[], rows = 1): Block => {
  const lines = [head, head.map(() => '---'), ...Array.from({ length: rows }, () => head.map(() => ''))]
  return { ...paragraph([], lines.map(rowText).join('\n')), kind: 'table' }
}
