/// <reference path="../../base/built.d.ts" />

import { BlogError } from '../../base/errors.js'
import { type Language, NOT_FETCHED, type Renderers } from './renderers.js'

export class NotFetchedError extends BlogError {}

/** Thrown through the work that needs a library. */
class Wanted {
  constructor(readonly arrival: Promise<unknown>) {}
}

let fetching = 0
let onFetching: ((isFetching: boolean) => void) | undefined

/** For whoever times the work. */
export function watchFetching(listener: typeof onFetching): void {
  onFetching = listener
}

export const fetched: Renderers['fetched'] = async (module) => {
  if (++fetching === 1) onFetching?.(true)
  try {
    return await module
  } catch (cause) {
    throw new NotFetchedError(NOT_FETCHED, { cause })
  } finally {
    if (--fetching === 0) onFetching?.(false)
  }
}

export const withLibraries: Renderers['withLibraries'] = async (work) => {
  for (;;) {
    try {
      return await work()
    } catch (error) {
      if (!(error instanceof Wanted)) throw error
      await error.arrival
    }
  }
}

function library<T>(load: () => Promise<T>): () => T {
  let loaded: T | undefined
  return () => {
    if (loaded) return loaded
    throw new Wanted(fetched(load()).then((found) => (loaded = found)))
  }
}

export const loadSanitizer: Renderers['loadSanitizer'] = library(
  async () => (await import('sanitize-html')).default,
)
export const loadTemml: Renderers['loadTemml'] = library(async () => (await import('temml')).default)

/**
 * The layout engine starts with the first diagram. Where there is no `document` it takes the worker's messages for its
 * own, and the library's way around that assigns to `self`, which a worker does not allow.
 */
const mermaid = library(async () => {
  const { renderMermaidSVG } = await import('beautiful-mermaid')
  const open = { configurable: true, writable: true }
  Object.defineProperties(globalThis, {
    self: { ...open, value: globalThis },
    document: { ...open, value: {} },
  })
  try {
    renderMermaidSVG('graph TD\nA')
  } finally {
    Reflect.deleteProperty(globalThis, 'document')
  }
  return { renderMermaidSVG }
})

export const loadMermaid: Renderers['loadMermaid'] = async () => mermaid()

const highlighting = library(() => Promise.all([import('highlight.js/lib/core'), import('built:languages')]))
const languages = new Map<string, Language>()

export const loadHighlighter: Renderers['loadHighlighter'] = () => highlighting()[0].default

/** It comes with all that it embeds, so that the work is not dropped when only some of them are registered. */
export const loadLanguage: Renderers['loadLanguage'] = (name) => {
  const { LANGUAGES } = highlighting()[1]
  if (languages.has(name) || !LANGUAGES.has(name)) return languages.get(name)
  const family = new Set([name])
  for (const member of family) for (const other of LANGUAGES.get(member)?.embedded ?? []) family.add(other)
  const arrivals = [...LANGUAGES]
    .filter(([member]) => family.has(member))
    .map(async ([member, { embedded, load }]) => ({ member, embedded, define: (await load()).default }))
  throw new Wanted(
    fetched(Promise.all(arrivals)).then((all) => {
      for (const { member, ...language } of all) languages.set(member, language)
    }),
  )
}
