/** If she only looks around, the rest is fetched all the same. */
const UNTYPED_MS = 15_000

/** Has the service worker keep what is loaded at once, and the rest of what writing needs once she has begun to type. */
export function keepForOffline(): void {
  const { serviceWorker } = navigator
  const keepRest = () => serviceWorker.ready.then(({ active }) => active?.postMessage('keep the rest'))
  // A browser may have none, or refuse one in a private window. The studio then needs the network to open.
  serviceWorker?.register('sw.js').then(
    () => {
      addEventListener('input', keepRest, { once: true })
      serviceWorker.addEventListener('controllerchange', () => setTimeout(keepRest, UNTYPED_MS))
      setTimeout(keepRest, UNTYPED_MS)
    },
    () => {},
  )
}
