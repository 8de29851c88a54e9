import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { asAddress } from '../../../post/render/web-addresses.js'
import { insertBlocks } from '../edits/inserting.js'
import { setLink } from '../edits/marking.js'
import { paste } from '../edits/pasting.js'
import { paragraph } from '../model/blocks.js'
import { Button, Form } from '../parts/controls.js'
import { useLoad } from '../parts/work.js'
import { detailOf, findPosts } from './completion.js'
import type { TextView } from './text-view.js'

interface Props {
  text: TextView
  /** Of the link that the cursor is in. */
  href?: string
  /** What the user has asked for. Otherwise the form has only come up, and leaves the focus in the text. */
  asked?: 'link' | 'card'
  onDone(): void
}

const isAddress = (typed: string) => /^(?:[a-z][\w+.-]*:|[#/.])/i.test(asAddress(typed))

export function LinkForm({ text, href = '', asked, onDone }: Props) {
  const input = useRef<HTMLInputElement>(null)
  const [typed, setTyped] = useState(href)
  const isLeaving = useRef(false)
  const wanted = typed.trim()
  const isSearch = asked !== 'card' && wanted !== '' && wanted !== href && !isAddress(wanted)
  const { value: posts = [] } = useLoad(async () => (isSearch ? findPosts(text.place, wanted) : []), [wanted])
  useLayoutEffect(() => {
    if (asked) input.current?.select()
  }, [asked])

  /** With no address given, all stays as it is. */
  function finish(address?: string, words = address) {
    if (address && asked === 'card')
      text.act((edit) => {
        edit.select(edit.to)
        insertBlocks(edit, [paragraph()])
        paste(edit, asAddress(address))
      })
    else if (address !== undefined && address !== href)
      text.act((edit) => setLink(edit, asAddress(address), words))
    onDone()
  }
  const leave = (...given: Parameters<typeof finish>) => {
    isLeaving.current = true
    text.view.focus()
    isLeaving.current = false
    finish(...given)
  }
  const [best] = isSearch && !/[/.]\S/.test(wanted) ? posts : []
  return (
    <Form class="panel" onSubmit={() => (best ? leave(best.href, best.title) : leave(wanted))}>
      {isSearch && posts.length > 0 && (
        <ul class="found" aria-label="Posts">
          {posts.slice(0, 5).map((found) => (
            <li key={found.href}>
              <Button kind="quiet" onClick={() => leave(found.href, found.title)}>
                <bdi>{found.title}</bdi> <small>{detailOf(found)}</small>
              </Button>
            </li>
          ))}
        </ul>
      )}
      <input
        ref={input}
        aria-label="Link address"
        inputMode="url"
        autoCapitalize="none"
        placeholder={
          asked === 'card'
            ? 'The address of a video, or of a post on a social network'
            : 'A web address, or a word from another post'
        }
        value={typed}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onKeyDown={({ key, isComposing }) => key === 'Escape' && !isComposing && leave()}
        // An address that is typed and then left is meant too.
        onBlur={({ currentTarget, relatedTarget }) =>
          !currentTarget.form?.contains(relatedTarget as Node) &&
          !isLeaving.current &&
          document.hasFocus() &&
          !isSearch &&
          finish(wanted || undefined)
        }
      />
      {href && (
        <Button kind="quiet" onClick={() => leave('')}>
          Remove link
        </Button>
      )}
      <Button>Done</Button>
    </Form>
  )
}
