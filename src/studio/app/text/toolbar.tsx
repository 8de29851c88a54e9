import { useEffect, useReducer, useRef, useState } from 'preact/hooks'
import type { ActionName } from '../edits/actions.js'
import { listKindOf, quoteOf } from '../edits/boxes.js'
import { Edit } from '../edits/edit.js'
import { hasMark } from '../edits/marking.js'
import { levelOf } from '../model/blocks.js'
import { Icon, type IconName } from '../parts/controls.js'
import { SHORTCUTS } from './keys.js'
import type { TextView } from './text-view.js'
import { INSERTS, type Tool } from './tool-list.js'

const MOD = /Mac|iP/.test(navigator.platform) ? '⌘' : 'Ctrl'
const TOOLS: (Tool & { name: IconName; isOn?(edit: Edit): boolean })[] = [
  {
    name: 'heading',
    label: 'Heading',
    isOn: ({ block }) => block.kind === 'heading' && levelOf(block) === 2,
  },
  { name: 'bold', label: 'Bold', isOn: (edit) => hasMark(edit, 'strong') },
  { name: 'italic', label: 'Italic', isOn: (edit) => hasMark(edit, 'em') },
  { name: 'link', label: 'Link' },
  { name: 'quote', label: 'Quote', isOn: ({ block }) => !!quoteOf(block) },
  { name: 'list', label: 'Bulleted list', isOn: ({ block }) => listKindOf(block) === 'bullets' },
  { name: 'numbers', label: 'Numbered list', isOn: ({ block }) => listKindOf(block) === 'numbers' },
  { name: 'code', label: 'Code', isOn: (edit) => hasMark(edit, 'code') },
  { name: 'picture', label: 'Picture' },
]
const MORE: Tool[] = [
  ...INSERTS.filter(({ label }) => !TOOLS.some((tool) => tool.label === label)),
  { name: 'underline', label: 'Underline' },
  { name: 'strike', label: 'Strike through' },
]
/** A phone has no Tab key. */
const IN_LIST: Tool[] = [
  { name: 'tab', label: 'Indent' },
  { name: 'shiftTab', label: 'Outdent' },
]
/** A selection that is longer is not searched for its marks. */
const LOOKED_AT = 5000

/** What `read` finds in the text. The component is drawn again only when that changes, and not at each key. */
export function useText<T>(text: TextView | undefined, read: (text: TextView) => T): T | undefined {
  const [, redraw] = useReducer((turn: number) => turn + 1, 0)
  const latest = useRef({ read, shown: '' })
  const value = text && read(text)
  latest.current = { read, shown: JSON.stringify(value) }
  useEffect(
    () =>
      text?.watch(
        () => JSON.stringify(latest.current.read(text)) === latest.current.shown || redraw(undefined),
      ),
    [text],
  )
  return value
}

function pressedIn({ view: { state }, isSource }: TextView) {
  const { from, to } = state.selection.main
  const edit = new Edit(state, { from, to: Math.min(to, from + LOOKED_AT) })
  return { isSource, pressed: TOOLS.map(({ isOn }) => isOn?.(edit)) }
}

function titleOf({ name, label }: Tool): string {
  const key = name === 'link' ? 'Mod-k' : SHORTCUTS[name as ActionName]
  return key
    ? `${label} (${key
        .replace('Mod', MOD)
        .replace(/.$/, (last) => last.toUpperCase())
        .replaceAll('-', '+')})`
    : label
}

/** The arrow keys move among the buttons that `selector` finds. */
const arrows = (selector: string, back: string, on: string) => (event: KeyboardEvent) => {
  const buttons = [...(event.currentTarget as HTMLElement).querySelectorAll<HTMLElement>(selector)]
  const step = { [back]: -1, [on]: 1 }[event.key]
  if (!step) return
  event.preventDefault()
  buttons.at((buttons.indexOf(event.target as HTMLElement) + step) % buttons.length)?.focus()
}

function More({ text, isSource, onClose }: { text: TextView; isSource?: boolean; onClose(): void }) {
  const menu = useRef<HTMLFieldSetElement>(null)
  useEffect(() => menu.current?.querySelector('button')?.focus(), [])
  const item = (label: string, use: () => void) => (
    <button
      key={label}
      type="button"
      class="quiet"
      onMouseDown={(event) => event.preventDefault()}
      onClick={() => [onClose(), use()]}
    >
      {label}
    </button>
  )
  return (
    <fieldset
      ref={menu}
      class="menu"
      aria-label="More"
      onKeyDown={(event) =>
        event.key === 'Escape'
          ? [onClose(), text.view.focus()]
          : arrows('button', 'ArrowUp', 'ArrowDown')(event)
      }
      onFocusOut={({ currentTarget, relatedTarget }) =>
        currentTarget.contains(relatedTarget as Node) || onClose()
      }
    >
      {!isSource &&
        [...(listKindOf(new Edit(text.view.state).block) ? IN_LIST : []), ...MORE].map(({ name, label }) =>
          item(label, () => text.use(name)),
        )}
      {item(isSource ? 'Hide Markdown' : 'Show Markdown', () => text.showSource(!isSource))}
    </fieldset>
  )
}

/** One stop for the Tab key, with the arrow keys within it. */
export function Toolbar({ text }: { text?: TextView }) {
  const [current, setCurrent] = useState(0)
  const [isOpen, setOpen] = useState(false)
  const { pressed, isSource } = useText(text, pressedIn) ?? {}
  const common = (i: number) => ({
    class: 'quiet icon',
    tabIndex: i === current ? 0 : -1,
    onFocus: () => setCurrent(i),
    onMouseDown: (event: Event) => event.preventDefault(),
  })
  return (
    <div
      class="toolbar"
      role="toolbar"
      aria-label="Formatting"
      onKeyDown={arrows(':scope > button', 'ArrowLeft', 'ArrowRight')}
    >
      {TOOLS.map((tool, i) => (
        <button
          key={tool.name}
          type="button"
          {...common(i)}
          aria-label={tool.label}
          aria-pressed={pressed?.[i]}
          title={titleOf(tool)}
          onClick={() => text?.use(tool.name)}
        >
          <Icon name={tool.name} />
        </button>
      ))}
      <button
        type="button"
        {...common(TOOLS.length)}
        aria-label="More"
        title="Table, footnote, callout and more"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        <svg viewBox="0 0 24 24" aria-hidden="true">
          <path d="M12 5v14M5 12h14" />
        </svg>
      </button>
      {isOpen && text && <More text={text} isSource={isSource} onClose={() => setOpen(false)} />}
    </div>
  )
}
