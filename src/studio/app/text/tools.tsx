/** The controls for whatever the cursor is in, and the word count. */

import type { ComponentChildren } from 'preact'
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { ActionName } from '../edits/actions.js'
import { Edit } from '../edits/edit.js'
import { linkAt } from '../edits/marking.js'
import { calloutOf, countWords, kindOf } from '../model/outline.js'
import { wholePost } from '../model/post.js'
import { plural } from '../parts/words.js'
import { CellForm, cellNumberOf } from './html-table.js'
import { LinkForm } from './link-form.js'
import { type ChosenPicture, PictureForm } from './picture-form.js'
import type { TextView } from './text-view.js'
import { useText } from './toolbar.js'

const COUNT_MS = 300
const CALLOUTS = ['note', 'tip', 'important', 'warning', 'caution']
const TABLE_TOOLS: [ActionName, string][] = [
  ['addRow', 'Add row'],
  ['addColumn', 'Add column'],
  ['removeRow', 'Delete row'],
  ['removeColumn', 'Delete column'],
  ['alignColumn', 'Align column'],
  ['removeTable', 'Delete table'],
]

/** The one that is selected, or else the first that has been added and not described. */
function pictureIn({ view, arrivals }: TextView, edit: Edit): ChosenPicture | undefined {
  const { from, to } = edit
  const open = wholePost(view.state)
  const isOne = from.index === to.index && from.field === to.field && to.at === from.at + 1
  for (const spot of [...(isOne ? [from] : []), ...arrivals.added.map(({ at }) => open.spotAt(at, -1))]) {
    const letters = open.lettersAt(spot)
    const { picture } = letters[spot.at] ?? {}
    const isAlone = !edit.takesWords(spot.index)
    if (picture)
      return {
        ...picture,
        spot,
        form: !isAlone ? 'inline' : letters.filter((each) => each.picture).length > 1 ? 'gallery' : 'figure',
      }
  }
  return undefined
}

function surroundingsIn(text: TextView) {
  if (text.isSource) return {}
  const edit = new Edit(text.view.state)
  const { blocks } = wholePost(text.view.state)
  const { block, from, to } = edit
  const title = calloutOf(blocks, from.index)
  return {
    picture: pictureIn(text, edit),
    href: linkAt(edit)?.href,
    html: block.kind === 'htmlTable' && from.index === to.index && !edit.isCursor ? block.text : undefined,
    isInTable: block.kind === 'table' && from.index === to.index,
    code:
      block.kind === 'code'
        ? { index: from.index, language: block.lead.replace(/^[`~]+/, '').trim() }
        : undefined,
    callout: title && { index: blocks.indexOf(title), kind: kindOf(title.lead) },
  }
}

const Panel = ({ label, children }: { label: string; children: ComponentChildren }) => (
  <fieldset class="panel compact" aria-label={label}>
    {children}
  </fieldset>
)

function WordCount({ text }: { text: TextView }) {
  const [count, setCount] = useState(0)
  useEffect(() => {
    let timer: number | undefined
    const soon = () => {
      timer ??= window.setTimeout(() => {
        timer = undefined
        setCount(countWords(wholePost(text.view.state)))
      }, COUNT_MS)
    }
    soon()
    const stop = text.watch(soon)
    return () => [stop(), clearTimeout(timer)]
  }, [text])
  return <p class="word-count">{plural(count, 'word')}</p>
}

function Controls({ text }: { text: TextView }) {
  const [asked, setAsked] = useState<'link' | 'card'>()
  const [pictures, files] = [useRef<HTMLInputElement>(null), useRef<HTMLInputElement>(null)]
  const [cell, setCell] = useState(-1)
  const { picture, href, html, isInTable, code, callout } = useText(text, surroundingsIn) ?? {}
  useLayoutEffect(() => {
    text.ask = (name) => {
      if (name === 'link' || name === 'card') setAsked(name)
      else (name === 'picture' ? pictures : files).current?.click()
    }
    text.onThing = (part) => {
      setCell(cellNumberOf(part))
      if (part.matches('.md-caption'))
        setTimeout(() => document.querySelector<HTMLInputElement>('.panel [aria-label=Caption]')?.select())
    }
  }, [text])
  useEffect(() => {
    if (picture || isInTable || code || callout) text.showCursor()
  }, [!picture, isInTable, !code, !callout])
  function leavePicture() {
    const { arrivals, view } = text
    const { main } = view.state.selection
    if (main.empty) arrivals.added = arrivals.added.slice(1)
    else view.dispatch({ selection: { anchor: main.to } })
    view.focus()
    text.tell()
  }
  const setLead = (index: number, lead: (old: string) => string) =>
    text.act((edit) => edit.change(index, { lead: lead(edit.blockAt(index).lead) }))
  const picker = (kind: 'picture' | 'attachment') => ({
    type: 'file' as const,
    multiple: true,
    hidden: true,
    onChange({ currentTarget }: { currentTarget: HTMLInputElement }) {
      text.arrivals.addFiles([...(currentTarget.files ?? [])], undefined, kind)
      currentTarget.value = ''
      text.view.focus()
    },
  })

  function panel() {
    if (asked || (href !== undefined && !picture))
      return (
        <LinkForm
          key={`link ${href}`}
          text={text}
          href={href}
          asked={asked}
          onDone={() => setAsked(undefined)}
        />
      )
    if (picture)
      return (
        <PictureForm
          key={`${picture.spot.index} ${picture.spot.at}`}
          text={text}
          picture={picture}
          onDone={leavePicture}
        />
      )
    if (html) return <CellForm key={cell} text={text} html={html} cell={cell} />
    if (isInTable)
      return (
        <Panel label="Table">
          {TABLE_TOOLS.map(([name, label]) => (
            <button
              key={name}
              type="button"
              class="quiet"
              onMouseDown={(event) => event.preventDefault()}
              onClick={() => text.use(name)}
            >
              {label}
            </button>
          ))}
        </Panel>
      )
    if (code && code.language !== 'math')
      return (
        <Panel label="Code block">
          <input
            key={code.index}
            aria-label="Language of the code"
            placeholder="Language, such as python"
            autoCapitalize="none"
            defaultValue={code.language}
            onInput={({ currentTarget }) =>
              setLead(code.index, (old) =>
                old.replace(/(?<=[`~])[^`~].*\n|\n/, `${currentTarget.value.replace(/[^\w#+-]/g, '')}\n`),
              )
            }
          />
        </Panel>
      )
    return (
      callout && (
        <Panel label="Callout">
          <select
            aria-label="Kind of callout"
            value={callout.kind}
            onChange={({ currentTarget }) =>
              setLead(callout.index, (old) => old.replace(/(?<=!)[^\]|]+/, currentTarget.value))
            }
          >
            {[...new Set([...CALLOUTS, callout.kind])].map((kind) => (
              <option key={kind} value={kind}>
                {kind.replace(/^./, (first) => first.toUpperCase())}
              </option>
            ))}
          </select>
        </Panel>
      )
    )
  }
  return (
    <>
      <input ref={pictures} accept="image/*" {...picker('picture')} />
      <input ref={files} {...picker('attachment')} />
      {panel()}
    </>
  )
}

export const TextTools = ({ text }: { text: TextView }) => (
  <>
    <Controls text={text} />
    <WordCount text={text} />
  </>
)
