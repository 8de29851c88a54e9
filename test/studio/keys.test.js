import { markdownLanguage } from '@codemirror/lang-markdown'
import { ensureSyntaxTree } from '@codemirror/language'
import { EditorState } from '@codemirror/state'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { renderMarkdown } from '../../dist/post/render/markdown.js'
import { KEYS } from '../../src/studio/app/text/keys.ts'

const TEXTS = [
  'aa **bb cc** dd *ee* `ff gg` [hh ii](https://x.x) jj',
  '- aa bb\n- cc **dd ee**\n  - ff gg\n- hh',
  '1. aa bb\n2. cc dd\n3. ee',
  '> aa bb\n>\n> cc *dd ee*\n> - ff gg\n> - hh',
  '## aa bb\n\ncc dd\nee ff',
]
const STARTS = TEXTS.flatMap((doc) =>
  [...doc.matchAll(/[a-j]{2}/g)].flatMap(({ index }) => [0, 1, 2].map((more) => ({ doc, at: index + more }))),
)

function typed({ doc, at }, keys) {
  const view = {
    state: EditorState.create({ doc, selection: { anchor: at }, extensions: markdownLanguage }),
    dispatch(...specs) {
      view.state = (specs[0].state ? specs[0] : view.state.update(...specs)).state
    },
  }
  for (const key of keys) {
    // The parser gives up after some milliseconds, and the view would ask it to go on.
    ensureSyntaxTree(view.state, view.state.doc.length, 600_000)
    view.dispatch({})
    const binding = KEYS.find((each) => key.endsWith(each.key))
    const isTaken = binding?.[key.startsWith('Shift') ? 'shift' : 'run'](view)
    if (!isTaken && !key.endsWith('Tab')) view.dispatch(view.state.replaceSelection(binding ? '\n' : key))
  }
  return view.state.doc.toString()
}

test('wherever Enter and Tab are pressed, readers get every word and no sign of Markdown', async () => {
  const key = fc.constantFrom('Enter', 'Enter', 'Shift+Enter', 'Tab', 'Shift+Tab', 'x')
  const property = fc.asyncProperty(
    fc.constantFrom(...STARTS),
    fc.array(key, { minLength: 1, maxLength: 4 }),
    async (start, keys) => {
      const markdown = typed(start, [...keys, 'x'])
      const { parts } = await renderMarkdown({ markdown, title: '', slug: 'a', search: false })
      const html = parts.filter((part) => typeof part === 'string').join('')
      const shown = html.replace(/<a class="anchor".*?<\/a>|<[^>]*>|[x\s]/g, '')
      const words = start.doc.replace('https', '').replace(/[^a-j]/g, '')
      const isCode = html.includes('<pre')
      expect([shown, isCode], markdown).toEqual([words, false])
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 600 })
})
