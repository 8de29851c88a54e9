/** What the editor can open without. It is loaded in one piece. */

export { AtHostNotice, Share } from './at-host.js'
export { Details } from './details.js'
export { Preview } from './preview.js'
export { Publish } from './publish.js'
export { Versions } from './versions.js'
