import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect } from 'vitest'

const SOURCE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')

/** What axe finds wrong with a page. Describing the elements that pass would take longer than checking them. */
export async function violationsOn(page, options) {
  if (!(await page.evaluate(() => 'axe' in window))) {
    // Unlike with `page.evaluate`, the browser then compiles it once for all pages.
    const session = await page.context().newCDPSession(page)
    await session.send('Runtime.evaluate', { expression: SOURCE })
    await session.detach()
  }
  const { violations, passes } = await page.evaluate(async (given) => {
    const found = await window.axe.run({ ...given, resultTypes: ['violations'] })
    return {
      violations: found.violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
      passes: found.passes.length,
    }
  }, options)
  expect(passes).toBeGreaterThan(10)
  return violations
}
