/** Faults in a file's text, and what in it is not shown as its writer may expect. */

export const TEXT = {
  /** For a cause that has words of its own, such as a schema's. */
  faulty: (v: { cause: string }) => v.cause,
}
