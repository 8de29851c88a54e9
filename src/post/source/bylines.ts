/** The names in a byline, whatever way it is written. When in doubt a name stays whole. */

import { oneLine } from '../text.js'
import { decodeEntities } from '../words.js'

/** Nobody's byline is longer, and the patterns would be slow on one that was. */
const MAX_LENGTH = 4000

const GROUP = '(?:teams?|groups?|wg|sig|project|committee|council|board|foundation|community|crew|staff)'
const COMPANY = String.raw`(?:inc|ltd|llc|gmbh|co|sons)\.?`
/** What belongs to the name before it, although a comma stands between them. */
const SUFFIX = new RegExp(String.raw`^(?:(?:jr|sr|ii|iii|iv|ph\.? ?d|m\.?d|esq|mba|msc)\.?|${COMPANY})$`, 'i')
const JOB =
  /\b(?:director|engineer|developer|manager|(?:co-?)?founder|president|maintainer|editor|advocate|architect|scientist|intern|ceo|cto|coo|vp|(?:head|chair|lead) of|(?:team|tech|project) lead)\b/i

const LINK = /!?\[([^[\]]*)\](?:\((?:[^()]|\([^()]*\))*\)|\[[^[\]]*\])|<a\s[^<>]*>(.*?)<\/a>/gis
const ADDRESS = /[<(]?(?:(?:mailto:)?[^\s<>()@,;]+@[^\s<>()@,;]+\.[^\s<>()@,;]+|https?:\/\/[^\s<>(),]+)[>)]?/g
/** RSS has "ann@example.com (Ann One)". */
const ADDRESS_FIRST = /(?<=^|[,;&\n] ?| and )[^\s<>()@,;]+@[^\s<>()@,;]+ \(([^()]+)\)/g
const INTRO = /^(?:(?:written|posted|(?:a )?guest post) )?by:?\s+(?=\S)/i
/** It ends with the last group that it names, or else with the byline. */
const AFFILIATION = new RegExp(
  String.raw`(?<=\S),? (?:on behalf of|(?:for|from) the) .*?\b${GROUP}(?:,? (?:and|&) the [^,]*?\b${GROUP})*\.?(?=$|[,;]| (?:and|&) )|,? on behalf of .*|,? et al\b\.?`,
  'gi',
)
const SEPARATOR =
  /(\s*[,，]\s*(?!\s|and |& )|\s*[;、\n]\s*|,? (?:[&+/]|and|und|et|(?:in partnership )?with|(?:prepared|edited) by) )/
/** "The Lang and Libs teams" and "Smith & Sons" are one author each. */
const JOINT = new RegExp(
  String.raw`^[^,]* (?:and|&) (?:(?!the )\S+ (?:teams?|groups?|committee|${COMPANY})|${COMPANY})$`,
  'i',
)
/** "Center for the Study of Bees Project" is a name, and nobody's affiliation. */
const INSTITUTION =
  /\b(?:cent(?:er|re)|institute|society|association|campaign|fund|office|council|committee)$/i

const isGroup = (name: string) => new RegExp(`\\b${GROUP}$`, 'i').test(name)

/** A link is one author, so "[Ann One, Acme](…)" is Ann One. */
function linkedName(text: string): string {
  const [name = '', ...rest] = oneLine(text).split(/, */)
  return name.includes(' ') ? [name, ...rest.filter((part) => SUFFIX.test(part))].join(', ') : oneLine(text)
}

const withoutMarkup = (text: string, between: string) =>
  decodeEntities(
    text
      .replace(/(?<=\)|<\/a>)[ \t]+(?=\[|<a\s)/g, between)
      .replace(LINK, (link, markdown, html) => (link.startsWith('!') ? '' : linkedName(markdown ?? html)))
      .replace(ADDRESS_FIRST, '$1')
      .replace(/<br ?\/?>/gi, between)
      .replace(/<\/?[a-z]+(?:\s[^<>]*)?>/gi, '')
      .replace(/(?<!\w)(\*{1,2}|`|_{1,2})(?=\S)([^*`_]+)\1(?!\w)/g, '$2'),
  )

/** "(Acme)" and "(@ann)" go. The brackets of "Robert (Bob) Smith" and "Ann (One || Two)" are part of the name. */
const withoutAsides = (text: string) =>
  text.replace(/(?<=\S)[ \t]*[(（][^()（）]*[)）]/g, (aside, at: number) => {
    const isNickname =
      /^ \(\p{Lu}\p{L}*\) \p{Lu}/u.test(text.slice(at)) && /(?:^|[,&] |and )\S+$/.test(text.slice(0, at))
    return isNickname || aside.includes('||') ? aside : ''
  })

const withoutAffiliation = (text: string) =>
  text.replace(AFFILIATION, (all, at: number) =>
    /^ for/.test(all) && INSTITUTION.test(text.slice(0, at)) ? all : '',
  )

/** One author's name, without what stands around it. A text that is nothing but an address stays as it is. */
export function plainName(written: string): string {
  const text = oneLine(withoutMarkup(written.slice(0, MAX_LENGTH), ' ').replace(ADDRESS, ''))
  const name = withoutAffiliation(withoutAsides(text.replace(INTRO, '')))
    .replace(/^[([]([^()[\]]*)[)\]]$/, '$1')
    .replace(/(?<=\S)(?: [-–—|])? @ ?\S.*$/, '')
    .replace(/^@(?=[\w.-]+$)/, '')
  return name.trim() || oneLine(written)
}

/** "A and B", "A, B, and C" and a name on each line are several people. */
export function namesInByline(written: string): string[] {
  const lines = withoutAsides(withoutMarkup(written.slice(0, MAX_LENGTH), '\n'))
    .split('\n')
    .map((line) => withoutAffiliation(oneLine(line).replace(/^(?:[-*•&]|and) | (?:and|&)$|,$/g, '')))
  const names: string[] = []
  for (const line of lines.filter((each) => !/^on behalf of /i.test(each))) {
    const parts = JOINT.test(line) ? [line] : line.split(SEPARATOR)
    for (let at = 0; at < parts.length; at += 2) {
      const part = parts[at] as string
      const isAfterComma = /^\s*[,，]\s*$/.test(parts[at - 1] ?? '')
      if (isAfterComma && SUFFIX.test(part)) names.push(`${names.pop()}, ${part}`)
      else if (!(isAfterComma && JOB.test(part) && !isGroup(part))) names.push(part)
    }
  }
  return [...new Set(names.map(plainName).filter(Boolean))]
}
