import { useState } from 'preact/hooks'
import { Icon, type IconName } from '../parts/controls.js'
import { COMMANDS } from './commands.js'
import type { TextView } from './text-view.js'

const MOD = /Mac|iP/.test(navigator.platform) ? '⌘' : 'Ctrl+'
const TOOLS: [name: IconName & (keyof typeof COMMANDS | 'picture'), label: string, key?: string][] = [
  ['heading', 'Heading'],
  ['bold', 'Bold', 'B'],
  ['italic', 'Italic', 'I'],
  ['link', 'Link', 'K'],
  ['quote', 'Quote'],
  ['list', 'Bulleted list'],
  ['numbers', 'Numbered list'],
  ['code', 'Code', 'E'],
  ['picture', 'Picture'],
]

/** One stop for the Tab key, with the arrow keys within it. */
export function Toolbar({ text, choosePicture }: { text?: TextView; choosePicture?(): void }) {
  const [current, setCurrent] = useState(0)
  function move({ key, currentTarget }: KeyboardEvent) {
    const step = { ArrowRight: 1, ArrowLeft: TOOLS.length - 1 }[key]
    if (step)
      (currentTarget as HTMLElement).querySelectorAll('button')[(current + step) % TOOLS.length]?.focus()
  }
  function use(name: (typeof TOOLS)[number][0]) {
    if (name === 'picture') return choosePicture?.()
    if (text) COMMANDS[name](text.view)
    text?.view.focus()
  }
  return (
    <div class="toolbar" role="toolbar" aria-label="Formatting" onKeyDown={move}>
      {TOOLS.map(([name, label, key], i) => (
        <button
          key={name}
          type="button"
          class="quiet icon"
          aria-label={label}
          title={key ? `${label} (${MOD}${key})` : label}
          tabIndex={i === current ? 0 : -1}
          onFocus={() => setCurrent(i)}
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => use(name)}
        >
          <Icon name={name} />
        </button>
      ))}
    </div>
  )
}
