/**
 * Every document that Waggle stores or signs, in the order of docs/formats.md. Other code imports each file itself,
 * so that a command loads only what it reads. The last two belong to the Swarm layer, which cannot import from here.
 */
// biome-ignore-all assist/source/organizeImports: the order is that of the docs
export * as feeds from './feeds.js'
export * as items from './items.js'
export * as authorList from './author-list.js'
export * as arrangements from './arrangements.js'
export * as catalogue from './catalogue.js'
export * as entry from './entry.js'
export * as withdrawn from './withdrawn.js'
export * as comments from './comments.js'
export * as homepage from './homepage.js'
export * as card from './card.js'
export * as messages from './messages.js'
export * as host from './host.js'
export * as membersOnly from './members-only.js'
export * as config from './config.js'
export * as identity from './disk/identity.js'
export * as keystore from './disk/keystore.js'
export * as keyRing from './disk/key-ring.js'
export * as journal from './journal.js'
export * as unfinished from './disk/unfinished.js'
export * as studio from './disk/studio.js'
export * as backup from './disk/backup.js'
export * as receipt from '../swarm/delivery/receipt.js'
export * as store from '../swarm/store/store-format.js'
