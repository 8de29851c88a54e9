/** Paths, as `#base/paths`. Its own functions take those of the disk, and `posix` those within a blog. */

export interface Paths {
  join(...parts: string[]): string
  dirname(path: string): string
  basename(path: string, ending?: string): string
  extname(path: string): string
  normalize(path: string): string
  relative(from: string, to: string): string
  sep: string
}
