/** The declarations that give the theme's text its look. */
export function typeOf(css: string): string {
  const body = [...css.matchAll(/(?:^|\})body ?\{([^}]*)/g)].map(
    ([, rule = '']) => rule.match(/(?<=^|;)font(?:-family)?:[^;]*/g) ?? [],
  )
  return `${(css.match(/@font-face ?\{[^}]*\}/g) ?? []).join('')}.in-type{${body.flat().join(';')}}`
}
