/** The slash menu, and links to other posts. */
import {
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  completionStatus,
  startCompletion,
} from '@codemirror/autocomplete'
import { type Command, EditorView } from '@codemirror/view'
import { call, type Place } from '../parts/api.js'
import { COMMANDS, nodeAround } from './commands.js'

export const IN_CODE = /^(?:FencedCode|CodeBlock|InlineCode)$/

const SLASH = /^\/[a-z ]*$/i
const POST_NAME = /\[\[[^[\]\n]{0,80}$/
/** Not the start of a web address. */
const ADDRESS = /\]\((?!(?:h|ht|htt|https?|w{1,3})$)[^()\n:/#]{0,80}$/

function slashMenu(choosePicture: Command) {
  const linkToPost: Command = (view) => {
    view.dispatch(view.state.replaceSelection('[['), { userEvent: 'input.type' })
    return true
  }
  const items: [label: string, run: Command, alias?: string][] = [
    ['Heading', COMMANDS.heading],
    ['Subheading', COMMANDS.subheading],
    ['Picture', choosePicture, 'image'],
    ['Link to a post', linkToPost],
    ['Bulleted list', COMMANDS.list],
    ['Numbered list', COMMANDS.numbers],
    ['Checklist', COMMANDS.tasks],
    ['Quote', COMMANDS.quote],
    ['Note', COMMANDS.note, 'callout'],
    ['Code block', COMMANDS.codeBlock],
    ['Table', COMMANDS.table],
    ['Formula', COMMANDS.formula, 'math'],
    ['Divider', COMMANDS.divider],
  ]
  return function menu({ state, pos }: CompletionContext): CompletionResult | null {
    const { from, text } = state.doc.lineAt(pos)
    if (!SLASH.test(text) || nodeAround(state, pos, IN_CODE)) return null
    const options = items
      .filter(([label, , alias]) =>
        `${label} ${alias ?? ''}`.toLowerCase().includes(text.slice(1).toLowerCase()),
      )
      .map(([label, run]) => ({
        label,
        apply(view: EditorView) {
          view.dispatch({ changes: { from, to: view.state.doc.lineAt(from).to } })
          run(view)
        },
      }))
    return { from, options, filter: false, update: (_result, _from, _to, context) => menu(context) }
  }
}

/** After `[[`, a whole link is written. In the brackets of one, only its address. */
const postLinks =
  (place: Place) =>
  async (context: CompletionContext): Promise<CompletionResult | null> => {
    const whole = context.matchBefore(POST_NAME)
    const found = whole ?? context.matchBefore(ADDRESS)
    if (!found || nodeAround(context.state, context.pos, /Code|^Image$/)) return null
    const posts = await call('links', {
      handle: place.handle,
      path: place.path,
      query: found.text.slice(2),
    }).catch(() => [])
    const options = posts.map(({ title, href, state }) => ({
      label: title,
      detail: state === 'published' || state === 'changed' ? undefined : 'not published',
      apply: whole ? `[${title.replace(/[[\]\\*_`<$]/g, '\\$&')}](${href})` : href,
    }))
    return { from: found.from + (whole ? 0 : 2), options, filter: false }
  }

/** Asking at every key would draw the text twice for each. */
const whenWanted = EditorView.updateListener.of(({ view, state, transactions }) => {
  if (!transactions.some((each) => each.isUserEvent('input.type') || each.isUserEvent('delete'))) return
  if (completionStatus(state) === 'active') return
  const { head } = state.selection.main
  const before = state.sliceDoc(Math.max(state.doc.lineAt(head).from, head - 100), head)
  if ([SLASH, POST_NAME, ADDRESS].some((start) => start.test(before))) startCompletion(view)
})

export const completion = (place: Place, choosePicture: Command) => [
  whenWanted,
  autocompletion({
    override: [slashMenu(choosePicture), postLinks(place)],
    icons: false,
    activateOnTyping: false,
    interactionDelay: 0,
  }),
]
