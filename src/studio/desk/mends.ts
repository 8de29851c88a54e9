/** What one button can do about a problem. A change of the text is offered only if it has been tried and can be made. */

import { posix } from '#base/paths'
import { unlessFaulty } from '../../base/errors.js'
import { encodePath } from '../../post/names.js'
import { editField, fieldAs } from '../../post/source/edit-field.js'
import { FrontMatter } from '../../post/source/front-matter.js'
import { withoutHolds } from '../../post/source/hold.js'
import type { Problem } from '../../problems/problem.js'
import type { Post } from './line-note.js'
import type { Place } from './places.js'

/** The post's new `text` or `path`, or which side wins when what another computer has published is fetched. */
export type Mend = { label: string } & ({ text: string } | { path: string } | { keep: 'mine' | 'theirs' })

type Edits = Record<string, () => string>

const dayName = (day: string) =>
  new Date(day).toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'UTC' })

const changeLine = (text: string, line: number | undefined, change: (written: string) => string) =>
  text
    .split('\n')
    .map((each, i) => (i + 1 === line ? change(each) : each))
    .join('\n')

/** Without the detail on a line, and the lines below that are part of it. It may be inside a table. */
function withoutDetail(text: string, line = 0): string {
  const lines = text.split('\n')
  const depthOf = (each = '') => each.search(/\S|$/) + (/^\s*(?:- |\])/.test(each) ? 1 : 0)
  let end = line
  while (depthOf(lines[end]) > depthOf(lines[line - 1])) end++
  return [...lines.slice(0, line - 1), ...lines.slice(end)].join('\n')
}

function editsOfLink(files: string[], { path, text }: Post, { at, written, href }: Place): Edits {
  if (at === undefined || !written || !href || written.includes('[[')) return {}
  const start = at + written.lastIndexOf(href)
  const linkTo = (file: string) =>
    encodePath(posix.relative(posix.dirname(`/${path}`), `/${file}`))
      .replaceAll('(', '%28')
      .replaceAll(')', '%29')
  const edit = (file: string) => () => text.slice(0, start) + linkTo(file) + text.slice(start + href.length)
  return Object.fromEntries(files.map((file) => [`Use ${file}`, edit(file)]))
}

function editsFor(problem: Problem, post: Post, place: Place): Edits {
  const [{ text }, { line }, { key }] = [post, problem, place]
  const listed = (name: string) => fieldAs(new FrontMatter(text).fields, name, [] as string[]) ?? []
  const without = () => (key ? withoutDetail(text, line) : text)
  const allow = { 'Allow it anyway': () => editField(text, 'publish', true) }
  switch (problem.kind) {
    case 'ambiguousDate':
      return Object.fromEntries(
        problem.values.days.map((day) => [
          dayName(day),
          () => changeLine(text, line, (each) => each.replace(/\d\d?[-/.]\d\d?[-/.]\d{4}/, day)),
        ]),
      )
    case 'heldTitle':
    case 'flagInText':
    case 'translation':
      return allow
    case 'heldTag': {
      const others = () => listed(key ?? '').filter((tag) => tag !== problem.values.tag)
      return { 'Remove the tag': () => (key ? editField(text, key, others()) : text), ...allow }
    }
    case 'commentInField':
      return {
        'Remove the note': () => changeLine(text, line, (each) => each.replace(/ ?(?:<!--.*-->|%%.*%%)/, '')),
        ...allow,
      }
    case 'flag':
      return {
        ...(problem.values.isForMembers && {
          'Keep it for members': () => editField(without(), 'members', true),
        }),
        'Remove the mark': without,
      }
    case 'password':
      return { 'Remove the password': without }
    case 'expired':
      return { 'Never let it expire': without }
    case 'notFlag':
      return { 'Make it yes': () => editField(without(), problem.values.key, true), 'Make it no': without }
    case 'slugIsPath':
      return { [`Use "${problem.values.slug}"`]: () => editField(text, 'slug', problem.values.slug) }
    case 'otherByline': {
      const names = problem.values.names.split(', ').filter((name) => !name.endsWith('…'))
      return {
        'Add as co-author': () => editField(text, 'with', [...listed('with'), ...names]),
        'It is mine alone': without,
      }
    }
    case 'badComments':
      return { 'Leave the comments out': () => editField(text, 'comments_file', '') }
    case 'namesakes':
      return editsOfLink(problem.values.files, post, place)
    case 'foundElsewhere':
      return editsOfLink([problem.values.found], post, place)
    default:
      // Any other fault of a detail goes with it.
      return place.field === 'title' || place.field === 'slug' ? {} : { 'Remove it': without }
  }
}

export function mendsFor(problem: Problem, post: Post, place: Place): Mend[] {
  switch (problem.kind) {
    case 'heldName':
    case 'heldFolder':
      return [{ label: 'Allow it anyway', path: withoutHolds(post.path) }]
    case 'behind':
      return [{ label: 'Fetch that version', keep: 'theirs' }]
    case 'changedOnBothSides':
    case 'keptBoth':
      return [{ label: 'Keep my text', keep: 'mine' }]
    default:
      return Object.entries(editsFor(problem, post, place)).flatMap(([label, edit]) => {
        const text = unlessFaulty(edit)
        const isSound = text !== undefined && text !== post.text && unlessFaulty(() => new FrontMatter(text))
        return isSound ? { label, text } : []
      })
  }
}
