import { useRef, useState } from 'preact/hooks'
import { Button, Field } from '../parts/controls.js'

const OFFERED = 8
const COMMA = /[,，、]/

const itemsIn = (text: string) =>
  text
    .split(COMMA)
    .map((item) => item.trim())
    .filter(Boolean)

/** What is typed in a field, which may be half way to a value. It gives way when `value` changes for another reason. */
export function useTyped(value: string, written: string) {
  const [typed, setTyped] = useState<{ text: string; value: string }>()
  const text = typed?.value === value ? typed.text : written
  return [text, (now: string, means: string) => setTyped({ text: now, value: means })] as const
}

interface Props {
  label: string
  name: string
  hint: string
  items: string[]
  /** What is in use elsewhere, likeliest first. */
  known?: string[]
  onChange(items: string[]): void
}

/** Names with commas between them, and under them a button for each known one that fits what is being typed. */
export function ListField({ items, known = [], onChange, ...field }: Props) {
  const box = useRef<HTMLDivElement>(null)
  const [text, setText] = useTyped(items.join(), items.join(', '))
  const [isTyping, setTyping] = useState(false)
  const change = (now: string) => {
    setText(now, itemsIn(now).join())
    onChange(itemsIn(now))
  }
  const plain = (item: string) => item.trim().toLowerCase()
  const last = plain(text.split(COMMA).at(-1) ?? '')
  const begun = isTyping && !known.map(plain).includes(last) ? last : ''
  const offered = known
    .filter((item) => plain(item).includes(begun) && !COMMA.test(item))
    .filter((item) => !items.map(plain).includes(plain(item)))
    .slice(0, OFFERED)
  const add = (item: string) => {
    change(`${[...(begun ? items.slice(0, -1) : items), item].join(', ')}, `)
    box.current?.querySelector('input')?.focus()
  }
  const onText = (now: string) => {
    setTyping(true)
    change(now)
  }
  return (
    <div class="list-field" ref={box}>
      <Field {...field} value={text} autoComplete="off" onText={onText} />
      {offered.length > 0 && (
        <div class="offers">
          {offered.map((item) => (
            <Button key={item} label={`Add ${item}`} onClick={() => add(item)}>
              + <bdi>{item}</bdi>
            </Button>
          ))}
        </div>
      )}
    </div>
  )
}
