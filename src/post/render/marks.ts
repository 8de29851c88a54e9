/** Characters of private use that stand in a post's HTML for what is filled in after it is sanitised. */

/** A word of the theme, which only the site that shows the post knows. */
export const themeWord = (key: string): string => `\uE010${key}\uE011`
export const THEME_WORD = /\uE010([a-zA-Z]{1,20})\uE011/g

/** Where the summary ends. */
export const MORE = '\uE012'

export const diagramMark = (number: number): string => `\uE013${number}\uE011`
export const DIAGRAM = /<p>\uE013(\d+)\uE011<\/p>/g

/** An author's own use of these characters is dropped. */
export const withoutMarks = (text: string): string => text.replace(/[\uE010-\uE013]/g, '')
