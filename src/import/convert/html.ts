export { htmlToMarkdown } from '../../convert/convert.js'
