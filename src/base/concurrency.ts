import { onNextTurn } from '#base/turns'

/**
 * Runs `work` on each item, at most `limit` at a time. After a failure no further item starts, and the
 * error is thrown only once the running ones have settled, so that nothing goes on behind the caller's back.
 */
export async function forEachLimited<T>(
  items: Iterable<T>,
  limit: number,
  work: (item: T) => Promise<unknown>,
): Promise<void> {
  const queue = items[Symbol.iterator]()
  const errors: unknown[] = []
  const running: Promise<void>[] = []
  const drain = async (first: IteratorResult<T>) => {
    for (let next = first; !next.done && errors.length === 0; next = queue.next()) {
      try {
        await work(next.value)
      } catch (error) {
        errors.push(error)
      }
    }
  }
  while (running.length < limit) {
    const next = queue.next()
    if (next.done) break
    running.push(drain(next))
  }
  await Promise.all(running)
  if (errors.length > 0) throw errors[0]
}

export async function mapLimited<T, R>(
  items: readonly T[],
  limit: number,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results = new Array<R>(items.length)
  await forEachLimited(items.entries(), limit, async ([i, item]) => {
    results[i] = await work(item)
  })
  return results
}

/** Like `Promise.all`, but the first error in the list is thrown, and only once all have settled. */
export async function together<T extends readonly unknown[] | []>(promises: T) {
  for (const outcome of await Promise.allSettled<unknown[]>([...promises]))
    if (outcome.status === 'rejected') throw outcome.reason
  return Promise.all(promises)
}

/** Stops waiting for `promise` when the signal says so. The work behind it goes on. */
export function unlessAborted<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return promise
  return new Promise((resolve, reject) => {
    const stop = () => reject(signal.reason)
    if (signal.aborted) stop()
    signal.addEventListener('abort', stop)
    promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop))
  })
}

/** Yields what `work` makes of each item, in order, with up to `limit` under way. None is left running at the end. */
export async function* ahead<T, R>(
  items: T[],
  limit: number,
  work: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  const [waiting, running] = [[...items], [] as Promise<PromiseSettledResult<R>[]>[]]
  try {
    while (waiting.length + running.length > 0) {
      for (const item of waiting.splice(0, limit - running.length))
        running.push(Promise.allSettled([work(item)]))
      const [outcome] = (await running.shift()) as [PromiseSettledResult<R>]
      if (outcome.status === 'rejected') throw outcome.reason
      yield outcome.value
    }
  } finally {
    await Promise.all(running)
  }
}

/** A function that runs work as it comes, at most `limit` at a time. */
export function limiter(limit: number): <T>(work: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = []
  let free = limit
  return async (work) => {
    if (free-- <= 0) await new Promise<void>((resolve) => waiting.push(resolve))
    try {
      return await work()
    } finally {
      free++
      waiting.shift()?.()
    }
  }
}

/** A function whose calls within one turn of the event loop go to `send` together, `limit` at a time. */
export function gathering<T, R>(limit: number, send: (items: T[]) => Promise<R>[]): (item: T) => Promise<R> {
  const waiting: { item: T; resolve(result: Promise<R>): void }[] = []
  const flush = () => {
    while (waiting.length > 0) {
      const group = waiting.splice(0, limit)
      for (const [i, result] of send(group.map(({ item }) => item)).entries()) group[i]?.resolve(result)
    }
  }
  return (item) =>
    new Promise((resolve) => {
      if (waiting.push({ item, resolve }) === 1) onNextTurn(flush)
    })
}

export const inGroups = <T>(items: T[], size: number): T[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size))
