import type { ComponentChildren, InputHTMLAttributes } from 'preact'
import { useId, useLayoutEffect, useRef } from 'preact/hooks'

type FieldProps = {
  label: string
  hint?: ComponentChildren
  rows?: number
  onText?(text: string): void
} & Pick<
  InputHTMLAttributes<HTMLInputElement>,
  | 'name'
  | 'value'
  | 'defaultValue'
  | 'placeholder'
  | 'required'
  | 'disabled'
  | 'min'
  | 'max'
  | 'minLength'
  | 'autoComplete'
  | 'accept'
  | 'spellcheck'
> & { type?: string; list?: string }

export function Field({ label, hint, rows, onText, ...rest }: FieldProps) {
  const id = useId()
  const Tag = (rows ? 'textarea' : 'input') as 'textarea'
  const described = hint ? `${id}-hint` : undefined
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <Tag
        id={id}
        dir="auto"
        rows={rows}
        aria-describedby={described}
        onInput={({ currentTarget }) => onText?.(currentTarget.value)}
        {...(rest as object)}
      />
      {hint && <small id={described}>{hint}</small>}
    </div>
  )
}

/** `onSubmit` gets a function that gives each field's text by its name. */
export const Form = ({
  onSubmit,
  children,
  class: name = 'form',
}: {
  onSubmit(text: (name: string) => string, data: FormData): void
  children: ComponentChildren
  class?: string
}) => (
  <form
    class={name}
    onSubmit={(event) => {
      event.preventDefault()
      const data = new FormData(event.currentTarget)
      onSubmit((field) => String(data.get(field) ?? ''), data)
    }}
  >
    {children}
  </form>
)

export const Button = ({
  kind = '',
  label,
  ...rest
}: {
  kind?: '' | 'main' | 'quiet' | 'danger'
  /** A fuller name, where several have the same words. */
  label?: string
  name?: string
  onClick?(): void
  disabled?: boolean
  children: ComponentChildren
}) => <button type={rest.onClick ? 'button' : 'submit'} class={kind} aria-label={label} {...rest} />

/** Modal while it is there. The browser keeps the focus in it, and gives it back. */
export function Dialog({
  title,
  onClose,
  isBusy,
  kind = '',
  children,
}: {
  title: string
  onClose(): void
  isBusy?: boolean
  kind?: '' | 'wide' | 'side'
  children: ComponentChildren
}) {
  const [dialog, id] = [useRef<HTMLDialogElement>(null), useId()]
  useLayoutEffect(() => {
    const element = dialog.current
    element?.showModal()
    return () => element?.close()
  }, [])
  const cancel = (event: Event) => {
    event.preventDefault()
    if (!isBusy) onClose()
  }
  return (
    <dialog ref={dialog} class={kind} aria-labelledby={id} onCancel={cancel}>
      <div class="dialog-head">
        <h2 id={id}>{title}</h2>
        <button type="button" class="quiet icon" aria-label="Close" disabled={isBusy} onClick={onClose}>
          <Icon name="close" />
        </button>
      </div>
      {children}
    </dialog>
  )
}

export const Badge = ({ kind, children }: { kind: string; children: ComponentChildren }) => (
  <span class={`badge ${kind}`}>{children}</span>
)

export const OutLink = ({
  href,
  class: name,
  children,
}: {
  href?: string
  class?: string
  children: ComponentChildren
}) => (
  <a href={href} class={name} target="_blank" rel="noreferrer">
    {children}
  </a>
)

export function PageHead({ title, children }: { title: string; children?: ComponentChildren }) {
  const heading = useRef<HTMLHeadingElement>(null)
  useLayoutEffect(() => {
    document.title = `${title} · Waggle studio`
    heading.current?.focus()
  }, [title])
  return (
    <div class="page-head">
      <h1 ref={heading} tabIndex={-1}>
        {title}
      </h1>
      {children}
    </div>
  )
}

const ICONS = {
  close: 'M6 6l12 12M18 6L6 18',
  back: 'M15 5l-7 7 7 7',
  bold: 'M7 5h6a3.5 3.5 0 010 7H7zm0 7h7a3.5 3.5 0 010 7H7z',
  italic: 'M10 5h8M6 19h8M14 5l-4 14',
  heading: 'M6 5v14M18 5v14M6 12h12',
  link: 'M10 14a4 4 0 005.7 0l3-3A4 4 0 0013 5.3l-1 1M14 10a4 4 0 00-5.7 0l-3 3A4 4 0 0011 18.7l1-1',
  quote: 'M5 5v14M10 8h9M10 12h9M10 16h6',
  list: 'M9 7h11M9 12h11M9 17h11M4.5 7h.1M4.5 12h.1M4.5 17h.1',
  numbers: 'M11 7h9M11 12h9M11 17h9M4 6l2-1v5M4 14.5c1-1.5 4-.5 2 1.5l-2 2.5h3',
  code: 'M9 8l-4 4 4 4M15 8l4 4-4 4',
  picture: 'M4 5h16v14H4zM4 16l5-5 4 4 2-2 5 5M15.5 9h.1',
}
export type IconName = keyof typeof ICONS

export const Icon = ({ name }: { name: IconName }) => (
  <svg viewBox="0 0 24 24" aria-hidden="true">
    <path d={ICONS[name]} />
  </svg>
)
