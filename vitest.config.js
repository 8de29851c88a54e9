import { defineConfig } from 'vitest/config'

const INCLUDE = { bee: 'test/contract/*.test.js', faults: 'test/delivery/faults.test.js' }

export default defineConfig(({ mode }) => ({
  test: {
    include: [INCLUDE[mode] ?? 'test/**/*.test.js'],
    env: { TEST_MODE: mode },
    // Most tests start the built `blog` many times.
    testTimeout: mode === 'bee' ? 900_000 : 300_000,
    hookTimeout: mode === 'bee' ? 900_000 : 300_000,
    // A node sends its transactions one at a time.
    fileParallelism: mode !== 'bee',
    globalSetup: 'test/support/temp-folder.js',
    // The build runs as it ships, worker threads included, without vitest's transforms.
    server: { deps: { external: [/\/dist\//] } },
  },
}))
