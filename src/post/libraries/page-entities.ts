/** HTML's entities for the studio's page, as `#post/libraries/page-entities`. A page's own parser spares it their table. */

/** Decodes every entity that ends in a semicolon. */
export type DecodeEntities = (text: string) => string
