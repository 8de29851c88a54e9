/** Waiting for the event loop, as `#base/turns`. */

export interface Turns {
  /** Lets whatever is waiting run first, such as a message or an answer. A hidden tab does not slow it. */
  nextTurn(): Promise<void>
  onNextTurn(then: () => void): void
  /** A signal that ends it early makes it fail. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>
  /** For a signal that many requests listen to at once, which Node would take for a leak. */
  allowManyListeners(signal: AbortSignal): void
}
