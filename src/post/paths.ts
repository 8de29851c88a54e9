/*
 * When two spellings name one file. macOS and Windows ignore letter case, and "é" is one character or two depending on
 * the program that wrote the name. So a name can come back from git, a zip file or a sync service in another spelling.
 */

/** A path with neither case nor Unicode form. It is for comparing, and is never stored or shown. */
export type PathKey = string & { readonly isPathKey: true }

/** The Unicode form in which names are published: NFC. */
export const composed = (name: string): string => name.normalize()

export const pathKey = (path: string): PathKey => composed(path).toLowerCase() as PathKey

export const samePath = (a: string, b: string): boolean => a === b || pathKey(a) === pathKey(b)

/** Finds a value by any spelling of its path. Linux can have both `a.png` and `A.png`, so the closest spelling wins. */
export class PathMap<T> {
  private readonly groups = new Map<PathKey, [path: string, value: T][]>()

  static of<T extends { path: string }>(items: Iterable<T>): PathMap<T> {
    const map = new PathMap<T>()
    for (const item of items) map.set(item.path, item)
    return map
  }

  set(path: string, value: T): void {
    const key = pathKey(path)
    const others = this.groups.get(key)?.filter(([other]) => other !== path) ?? []
    this.groups.set(key, [...others, [path, value]])
  }

  /** `undefined` too if several spellings are equally far from this one. */
  get(path: string): T | undefined {
    const group = this.groups.get(pathKey(path)) ?? []
    if (group.length < 2) return group[0]?.[1]
    const closest =
      group.find(([other]) => other === path) ?? group.find(([other]) => composed(other) === composed(path))
    return closest?.[1]
  }
}
