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
