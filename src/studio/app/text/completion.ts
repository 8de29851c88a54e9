/** The slash menu, and links to other posts. */
import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete'
import { Compartment, type EditorState } from '@codemirror/state'
import { EditorView, keymap } from '@codemirror/view'
import { act } from '../edits/actions.js'
import { Edit } from '../edits/edit.js'
import { marksAt, setLink, takesMarks } from '../edits/marking.js'
import { removeSelected } from '../edits/removing.js'
import { wholePost } from '../model/post.js'
import { call, type Place } from '../parts/api.js'
import { INSERTS, type Tool } from './tool-list.js'

const SLASH = /^\/[\p{L} ]{0,20}$/u
const POST_NAME = /\[\[[^[\]\n]{0,80}$/

/** The paragraph at the cursor, if it is only a slash and a word. */
function slashAt(state: EditorState) {
  const open = wholePost(state)
  const { head } = state.selection.main
  const block = open.blocks[open.blockAt(head)]
  return block?.kind === 'text' && SLASH.test(block.text)
    ? { from: block.start + (block.was.lines[0] ?? 0), text: block.text }
    : undefined
}

const toolsFor = (typed: string) =>
  INSERTS.filter(({ label, alias = '' }) =>
    `${label} ${alias}`.toLowerCase().includes(typed.slice(1).toLowerCase()),
  )

function slashMenu(use: (tool: Tool) => void) {
  function apply(view: EditorView, tool: Tool): true {
    act(view, (edit) => edit.write(edit.from, []))
    use(tool)
    return true
  }
  function menu({ state }: CompletionContext): CompletionResult | null {
    const typed = slashAt(state)
    if (!typed) return null
    const options = toolsFor(typed.text).map((tool) => ({
      label: tool.label,
      apply: (view: EditorView) => apply(view, tool),
    }))
    return {
      from: typed.from,
      options,
      filter: false,
      update: (_result, _from, _to, context) => menu(context),
    }
  }
  function useFirst(view: EditorView): boolean {
    const typed = slashAt(view.state)
    const [tool] = typed ? toolsFor(typed.text) : []
    return !!tool && apply(view, tool)
  }
  return { menu, useFirst }
}

export const findPosts = ({ handle, path }: Place, query: string) =>
  call('links', { handle, path, query }).catch(() => [])

export const detailOf = (found: { state: string; author?: string }): string =>
  [found.author, found.state === 'published' || found.state === 'changed' ? '' : 'not published']
    .filter(Boolean)
    .join(' · ')

const postLinks =
  (place: Place) =>
  async (context: CompletionContext): Promise<CompletionResult | null> => {
    const typed = context.matchBefore(POST_NAME)
    const edit = typed && new Edit(context.state)
    if (!typed || !edit || !takesMarks(edit) || marksAt(edit).some(({ kind }) => kind === 'code')) return null
    const options = (await findPosts(place, typed.text.slice(2))).map((found) => ({
      label: found.title,
      detail: detailOf(found) || undefined,
      apply(view: EditorView, _: unknown, from: number) {
        act(view, (linking) => {
          linking.select(wholePost(view.state).spotAt(from, -1), linking.to)
          removeSelected(linking)
          setLink(linking, found.href, found.title)
        })
      },
    }))
    return { from: typed.from, options, filter: false }
  }

function isWanted(state: EditorState): boolean {
  const { head } = state.selection.main
  return !!slashAt(state) || POST_NAME.test(state.sliceDoc(Math.max(0, head - 100), head))
}

/** The code that draws a menu is loaded when one is first wanted. */
export function completion(place: Place, use: (tool: Tool) => void) {
  const [{ menu, useFirst }, slot] = [slashMenu(use), new Compartment()]
  let menus: typeof import('./menus.js') | undefined
  let isLoading = false

  async function load(view: EditorView): Promise<void> {
    isLoading = true
    menus = await import('./menus.js').catch(() => undefined)
    isLoading = false
    if (!menus || !slot.get(view.state)) return
    const options = {
      override: [menu, postLinks(place)],
      icons: false,
      activateOnTyping: false,
      interactionDelay: 0,
    }
    view.dispatch({ effects: slot.reconfigure(menus.autocompletion(options)) })
    if (isWanted(view.state)) menus.startCompletion(view)
  }
  // Asking at every key would draw the text twice for each.
  const whenWanted = EditorView.updateListener.of(({ view, state, transactions }) => {
    if (!transactions.some((each) => each.isUserEvent('input.type') || each.isUserEvent('delete'))) return
    if (isLoading || menus?.completionStatus(state) === 'active' || !isWanted(state)) return
    if (menus) menus.startCompletion(view)
    else void load(view)
  })
  // A quick writer presses Enter before the menu has come up.
  const early = (view: EditorView) =>
    (isLoading || menus?.completionStatus(view.state) === 'pending') && useFirst(view)
  return [whenWanted, keymap.of([{ key: 'Enter', run: early }]), slot.of([])]
}
