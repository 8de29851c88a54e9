import { posix } from '#base/paths'

const folded = (text: string) => text.normalize().toLowerCase()

const decoded = (text: string) =>
  text.replace(/(?:%[\da-f]{2})+/gi, (escaped) => {
    try {
      return decodeURIComponent(escaped)
    } catch {
      return escaped
    }
  })

/**
 * Whether any of the texts may refer to a file. It goes by the name alone, so that it is true too of a link that is half
 * typed or in a comment. A wrong yes only has the file kept or fetched.
 */
export function mentions(texts: string[]): (path: string) => boolean {
  const all = folded(texts.flatMap((text) => [text, decoded(text)]).join('\n'))
  return (path) => all.includes(folded(posix.basename(path)))
}
