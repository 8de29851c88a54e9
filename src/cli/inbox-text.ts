/** The inbox in words. Every text here is somebody else's, and is indented so that it cannot pass for ours. */
import { createPatch } from 'diff'
import type { Answer, Listed, OwnPost } from '../formats/inbox/calls.js'
import { oneLine, shorten } from '../post/text.js'
import { plural, table } from './output.js'

const COMMENTS_SHOWN = 50

const minute = (instant: string) => `${instant.slice(0, 16).replace('T', ' ')} UTC`
const quoted = (text: string) => text.trimEnd().replace(/^/gm, '    ')
const glimpse = (text: string) => shorten(oneLine(text), 60)
const section = (title: string, body: string) => (body ? `${title}\n${body}` : [])

const aboutPost = ({ isEdit, isOnSwarm, due }: Listed) =>
  [isEdit && 'an edit', due && `for ${minute(due)}`, isOnSwarm && "already on its author's own site"]
    .filter(Boolean)
    .join(', ')

function ownPost({ id, entry, state, due, verdict, failure }: OwnPost): string {
  const words =
    {
      review: 'waits for review',
      returned: `sent back by ${verdict?.by}`,
      out: `approved by ${verdict?.by}`,
      cleared: due ? `goes out at ${minute(due)}` : 'goes out in a moment',
    }[state as string] ?? 'is going out'
  return [
    `${id}  ${entry.title}: ${words}. ${failure ?? ''}`.trimEnd(),
    ...(verdict?.note ? [quoted(verdict.note)] : []),
    ...(verdict?.suggestion
      ? [`  A text is suggested. See "blog inbox show ${id}", and take it with "blog inbox accept ${id}".`]
      : []),
  ].join('\n')
}

export function listText({ items, scheduled, yours }: Answer<'list'>): string {
  const [posts = [], comments = []] = ['post', 'comment'].map((wanted) =>
    items.filter(({ kind }) => kind === wanted),
  )
  const more = comments.length - COMMENTS_SHOWN
  const rows = comments
    .slice(0, COMMENTS_SHOWN)
    .map(({ id, from, post, text }) => [id, post, `${glimpse(from)}: ${glimpse(text)}`])
  const listed = new Set([...items, ...scheduled].map(({ id }) => id))
  const parts = [
    section('Posts to review', table(posts.map((post) => [post.id, post.from, post.title, aboutPost(post)]))),
    section(
      'Comments',
      table(rows) +
        (more > 0 ? `\nAnd ${plural(more, 'more comment')}. "blog inbox clear" deletes all.` : ''),
    ),
    section(
      'Scheduled',
      table(
        scheduled.map(({ id, from, title, due, failure = '' }) => [id, from, title, minute(due), failure]),
      ),
    ),
    section(
      'Your posts',
      yours
        .filter(({ id }) => !listed.has(id))
        .map(ownPost)
        .join('\n'),
    ),
    items.length > 0 ? 'Next: blog inbox show|approve|reject <id>' : [],
  ].flat()
  return parts.join('\n\n') || 'Nothing is waiting.'
}

export const differenceText = (before: string, after: string): string =>
  quoted(createPatch('', before, after).split('\n').slice(4).join('\n') || 'None in the text.')

export function itemText(item: Answer<'show'>): string {
  const { kind, from, title, post, text, source, published, files } = item
  if (kind === 'comment') return `${from}, on "${title}" (${post}):\n${quoted(text)}`
  return [
    `"${title}" by ${from}, at ${post}. ${aboutPost(item)}`.trimEnd(),
    quoted(source ?? ''),
    section(
      'Files',
      files
        .map(({ name, isNew }) =>
          quoted(name + (published === undefined ? '' : isNew ? ' (new or changed)' : ' (as published)')),
        )
        .join('\n'),
    ),
    section(
      'Changes from the published version',
      published === undefined ? '' : differenceText(published, source ?? ''),
    ),
  ]
    .flat()
    .join('\n\n')
}

export const ownPostText = (post: OwnPost): string =>
  [
    ownPost(post),
    ...(post.verdict?.suggestion ? ['The suggested text', quoted(post.verdict.suggestion)] : []),
  ].join('\n')

export const commentsText = ({ comments }: Answer<'comments'>): string =>
  table(
    comments.map(({ id, post, name, text, parent }) => [
      id,
      post,
      `${parent ? '↳ ' : ''}${glimpse(name)}: ${glimpse(text)}`,
    ]),
  ) || 'There are no comments.'
