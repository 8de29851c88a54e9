import { defineConfig } from 'vitest/config'

const INCLUDE = { bee: 'test/contract/*.test.js', faults: 'test/swarm/faults.slow.test.js' }

export default defineConfig(({ mode }) => ({
  test: {
    include: [INCLUDE[mode] ?? 'test/**/*.test.js'],
    exclude: mode === 'quick' ? ['**/*.slow.test.js'] : [],
    env: { TEST_MODE: mode },
    // Limits for a hang, not for speed.
    testTimeout: mode === 'bee' ? 900_000 : 300_000,
    hookTimeout: mode === 'bee' ? 900_000 : 300_000,
    // A node sends its transactions one at a time. Otherwise a file for each core: vitest would leave one idle.
    maxWorkers: mode === 'bee' ? 1 : '100%',
    // Files share no state but what the build has loaded and compiled, which is worth keeping.
    isolate: false,
    globalSetup: 'test/support/temp-folder.js',
    // The build runs as it ships, worker threads included, without vitest's transforms.
    server: { deps: { external: [/\/dist\//] } },
  },
}))
