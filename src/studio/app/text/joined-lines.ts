import { cjkBreaksIn } from '../../../post/render/inline-dialects.js'
import { type Letter, markIn } from '../model/letters.js'

/** Stands for anything that is not words. */
const OBJECT = '\ufffc'

function textOf(run: Letter): string {
  if (run.kind === 'soft') return markIn(run, 'code') ? ' ' : '\n'
  if (run.kind === 'note') return ''
  return /plain|escape|wiki/.test(run.kind) ? run.shown.replaceAll('<', OBJECT) : OBJECT
}

/** The runs to draw: without the line ends that the page drops from Chinese and Japanese, or the spaces round those. */
export function withLinesJoined(runs: Letter[]): Letter[] {
  if (!runs.some(({ kind }) => kind === 'soft')) return runs
  const texts = runs.map(textOf)
  const dropped = new Set(
    cjkBreaksIn(texts.join('')).flatMap(({ from, to }) =>
      Array.from({ length: to - from }, (_, i) => from + i),
    ),
  )
  let next = 0
  return runs.flatMap((run, i) => {
    const start = next
    next += texts[i]?.length ?? 0
    if (run.kind === 'soft') return dropped.has(start) ? [] : run
    if (run.kind !== 'plain') return run
    let [from, to] = [start, next]
    while (from < to && dropped.has(from)) from++
    while (from < to && dropped.has(to - 1)) to--
    const raw = run.raw.slice(from - start, to - start)
    return raw ? { ...run, raw, shown: raw, at: run.at + from - start } : []
  })
}
