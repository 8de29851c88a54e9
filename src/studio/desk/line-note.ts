export interface LineNote {
  line?: number
  message: string
}

/** A warning or an error about a file, as its line and a sentence. */
export function noteFrom(file: string, message: string): LineNote {
  const [, line, rest = message] =
    (message.startsWith(file) && /^(?::(\d+))?: (.*)/s.exec(message.slice(file.length))) || []
  return {
    line: line ? Number(line) : undefined,
    message: rest.replace(/^\p{Ll}/u, (first) => first.toUpperCase()),
  }
}
