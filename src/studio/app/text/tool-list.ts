/** What the toolbar and the slash menu offer. */
import type { ActionName } from '../edits/actions.js'

export interface Tool {
  name: ActionName | 'link' | 'postLink' | 'card' | 'picture' | 'attachment'
  label: string
  /** Other words that find it in the slash menu. */
  alias?: string
}

export const INSERTS: Tool[] = [
  { name: 'heading', label: 'Heading' },
  { name: 'subheading', label: 'Subheading' },
  { name: 'picture', label: 'Picture', alias: 'image photo' },
  { name: 'picture', label: 'Gallery' },
  { name: 'card', label: 'Video or social post', alias: 'embed youtube card' },
  { name: 'attachment', label: 'Attachment', alias: 'file download pdf' },
  { name: 'postLink', label: 'Link to a post' },
  { name: 'list', label: 'Bulleted list' },
  { name: 'numbers', label: 'Numbered list' },
  { name: 'tasks', label: 'Checklist', alias: 'tasks' },
  { name: 'quote', label: 'Quote' },
  { name: 'callout', label: 'Callout', alias: 'note tip warning' },
  { name: 'footnote', label: 'Footnote' },
  { name: 'table', label: 'Table' },
  { name: 'codeBlock', label: 'Code block' },
  { name: 'formula', label: 'Formula', alias: 'math' },
  { name: 'divider', label: 'Divider', alias: 'line rule' },
]
