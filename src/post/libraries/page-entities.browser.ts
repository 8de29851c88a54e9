import type { DecodeEntities } from './page-entities.js'

declare const DOMParser: new () => {
  parseFromString(html: string, type: 'text/html'): { body: { title: string } }
}

const ENTITY = /&(?:#\d+|#x[\da-f]+|[a-z][a-z\d]*);/gi
const known = new Map<string, string>()

/** In an attribute, unlike in text, `&notit;` is not read as `&not` and `it;`. */
function decode(entity: string): string {
  const text =
    known.get(entity) ?? new DOMParser().parseFromString(`<body title="${entity}">`, 'text/html').body.title
  known.set(entity, text)
  return text
}

export const decodeEntities: DecodeEntities = (text) => text.replace(ENTITY, decode)
