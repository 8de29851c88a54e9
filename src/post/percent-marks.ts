/*
 * Tells Obsidian's `%%comment%%` from the other uses of `%%`. A pair is a comment if its marks face each other, as those
 * of `*emphasis*` do. A mark is text if it has a well-known other use and no such partner. All else is unclear.
 */

const MAGICS =
  'time timeit capture writefile file bash sh script cmd powershell python python2 python3 pypy perl ruby julia R html HTML ' +
  'javascript js latex markdown svg sql sparksql bigquery spark pyspark scala local configure cython prun lprun mprun memit ' +
  'debug px opts output ai pip conda EOF Page Pages BoundingBox Title Creator EndComments'

/** Each is tried at the mark. */
const OTHER_USES = [
  // 100%% and %.2f%%
  /(?<=\d)%%(?!\p{L})|(?<=(?<!%)%(?:\(\w+\))?[-+#\d.]{0,6}l{0,2}[a-z]|\{\w*\})%%/u,
  // 5 %% 2 and n%%k
  /(?<=(?:\d|\b[a-z]|\)) )%%(?= (?:\d|[b-z]\b))|(?<=\d|\b[a-z]|\))%%(?:\d+|[a-z])\b/u,
  // %%f, %%~nxf and %%05d, but not "%%a note" or "%%I think"
  /%%(?![aAI](?:['’]\p{L}| (?!(?:in|and|or|is)\b)\p{L}))(?:~[\w$]+|%?[-+\d.]{0,6}[a-zA-Z])(?![\p{L}\p{N}])/u,
  // Jupyter's magics and PostScript's headers
  new RegExp(`%%(?:${MAGICS.replaceAll(' ', '|')})(?![\\p{L}\\p{N}])`, 'u'),
  // \%%, "%%", ${name%%.*}, and "# %%" as the start of a cell
  /(?<=\\)%%|(?<=["'“‘(])%%["'”’)]|(?<=\$\{\w+)%%|(?<=^# ?)%%(?= \[markdown\]|$)/mu,
].map(({ source }) => new RegExp(source, 'muy'))

/** In an address or in a pattern of SQL, `%%a%%` is text although it looks like a pair. */
const IN_STRING =
  /(?:\b(?:https?:\/\/|www\.)[^\s<>")]*|\]\([^\s)]*|\bI?LIKE\s+N?["'][^"'\n]*|\b(?:i?like)\s+'[^'\s]*)$/
/** "Write %% for a sign, since %% is…": no comment ends on such a word. */
const LEADS_TO_NOUN = /(?:\b(?:the|an?|use|write|type|with|as|by|and|or|but|because|since|while)|,) $/

/** What stands around the `%%` at an offset. */
function markAt(text: string, at: number) {
  const before = text.slice(Math.max(0, at - 300), at)
  const after = text.slice(at + 2, at + 40)
  const isInString = IN_STRING.test(before) && !(/^\s|^$/.test(after) && before.includes('://'))
  const opens = /(?:^|[\s(["'“‘])$/.test(before.slice(-1)) && /^[a-zA-Z~]/.test(after)
  return {
    before: before.slice(-40),
    after,
    isInString,
    hasOtherUse: isInString || OTHER_USES.some((use) => Object.assign(use, { lastIndex: at }).test(text)),
    /** `%%word` */
    opens,
    /** `word%%` */
    closes: !opens && /\S/.test(before.slice(-1)),
    startsLine: /^[ \t>]*$/.test(before.slice(before.lastIndexOf('\n') + 1)),
  }
}
type Mark = ReturnType<typeof markAt>

/** Signs that two marks are two uses of the same thing, and no pair. */
function looksLikeCode(first: Mark, second: Mark, between: string): boolean {
  const both = (has: (mark: Mark) => boolean) => has(first) && has(second)
  const endsLine = /^[ \t]*(?:\n|$)/.test(second.after)
  return (
    second.opens ||
    // Erlang's and Mermaid's comments run to the end of the line, and Mermaid's settings are %%{…}%%.
    (!endsLine && (second.startsLine || /\n.{0,200}->/.test(between))) ||
    /^(?:%|\{\s*\w+\s*:)/.test(between) ||
    /^%(?!%)/.test(second.after) ||
    (!endsLine && LEADS_TO_NOUN.test(second.before)) ||
    both(({ before }) => /\d $/.test(before)) ||
    both(({ after }) => /^ ?\d/.test(after)) ||
    (/\s/.test(between) && both(({ before, after }) => /\w$/.test(before) && /^\w/.test(after))) ||
    (/["']$/.test(first.before) && second.after.startsWith(first.before.slice(-1))) ||
    between.lastIndexOf('<!--') > between.lastIndexOf('-->')
  )
}

/** What the `%%` at `at` begins, given the next one. `isFirst` says that none before it was taken as text. */
export function judgePercents(
  text: string,
  at: number,
  next: number | undefined,
  isFirst: boolean,
): 'comment' | 'text' | 'unclear' {
  const first = markAt(text, at)
  const between = text.slice(at + 2, next)
  const isOneParagraph = !/\n[ \t>]*\n/.test(between)
  // "%%%%" hides nothing.
  if (next === at + 2) return 'text'
  if (next === undefined || !(isOneParagraph || first.startsLine)) {
    const onlyEndsWord =
      first.closes && isFirst && next === undefined && !/^ ?[\p{L}\p{N}]/u.test(first.after)
    return first.hasOtherUse || onlyEndsWord ? 'text' : 'unclear'
  }
  const second = markAt(text, next)
  const faceEachOther = /^\S/.test(first.after) && second.closes
  if (first.hasOtherUse) {
    // "%%time and %%timeit" is text. "%%I owe 50%%" and "%%time to go %%" could be either.
    if (second.opens) return 'text'
    if (second.hasOtherUse) return first.opens && !first.isInString && second.closes ? 'unclear' : 'text'
    if (!faceEachOther) return first.opens && isOneParagraph ? 'unclear' : 'text'
    if (first.isInString || !isOneParagraph) return 'unclear'
  } else if (second.hasOtherUse && !faceEachOther) return 'unclear'
  return looksLikeCode(first, second, between) ? 'unclear' : 'comment'
}
