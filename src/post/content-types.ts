/**
 * The one home of content types for authors' files. A type is chosen from the name, out of a list of types that
 * a browser never runs. HTML, SVG, XML, scripts and everything unknown are served as downloads.
 */
export const DOWNLOAD = 'application/octet-stream'
const TEXT = 'text/plain; charset=utf-8'

const TYPES = new Map(
  Object.entries({
    png: 'image/png',
    jpg: 'image/jpeg',
    jpeg: 'image/jpeg',
    gif: 'image/gif',
    webp: 'image/webp',
    avif: 'image/avif',
    bmp: 'image/bmp',
    ico: 'image/x-icon',
    mp4: 'video/mp4',
    m4v: 'video/mp4',
    mov: 'video/quicktime',
    webm: 'video/webm',
    ogv: 'video/ogg',
    mp3: 'audio/mpeg',
    m4a: 'audio/mp4',
    ogg: 'audio/ogg',
    opus: 'audio/ogg',
    wav: 'audio/wav',
    flac: 'audio/flac',
    vtt: 'text/vtt; charset=utf-8',
    pdf: 'application/pdf',
    zip: 'application/zip',
    gz: 'application/gzip',
    epub: 'application/epub+zip',
    txt: TEXT,
    md: TEXT,
    csv: TEXT,
    tsv: TEXT,
    json: TEXT,
    log: TEXT,
  }),
)

export const extensionOf = (name: string): string => /\.([^./]+)$/.exec(name)?.[1]?.toLowerCase() ?? ''

export const contentTypeOf = (name: string): string => TYPES.get(extensionOf(name)) ?? DOWNLOAD

export const isImage = (name: string): boolean =>
  contentTypeOf(name).startsWith('image/') || /^(?:svg|tiff?|heic|heif|dng|jfif)$/.test(extensionOf(name))

/** How the name of a photo's scaled copy ends. */
export const SCALED = 'scaled.webp'
