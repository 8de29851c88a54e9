/** She may only look around. */
const UNTYPED_MS = { start: 5000, rest: 45_000 }
const TYPED_MS = 2000

/** Has the service worker keep the files that are loaded, and fetch the rest of what writing needs once she types or leaves. */
export function keepForOffline(): void {
  const { serviceWorker } = navigator
  // A browser may have none, or refuse one in a private window. The studio then needs the network to open.
  if (!serviceWorker) return
  const keepStart = () => serviceWorker.register('sw.js').catch(() => {})
  const askForRest = () => serviceWorker.ready.then(({ active }) => active?.postMessage('keep the rest'))
  async function keepRest() {
    serviceWorker.oncontrollerchange = askForRest
    if (await keepStart()) await askForRest()
  }
  setTimeout(keepStart, UNTYPED_MS.start)
  setTimeout(keepRest, UNTYPED_MS.rest)
  addEventListener('input', () => setTimeout(keepRest, TYPED_MS), { once: true })
  addEventListener('visibilitychange', keepRest, { once: true })
}
