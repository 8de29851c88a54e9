/** A style that keeps an element from its readers. */
export const NOT_SHOWN = /display\s*:\s*["']?none|visibility\s*:\s*["']?hidden/i
