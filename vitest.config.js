import { defineConfig } from 'vitest/config'

const INCLUDE = { bee: 'test/contract/*.test.js', faults: 'test/swarm/faults.slow.test.js' }

/** Tests make much garbage and run most code a few times only, so V8 collects less often and optimises later. */
const V8_FLAGS = [
  '--min-semi-space-size=32',
  '--max-semi-space-size=32',
  '--initial-old-space-size=256',
  '--single-threaded-gc',
  '--no-flush-bytecode',
  '--interrupt-budget=1000000',
]

export default defineConfig(({ mode }) => ({
  test: {
    include: [INCLUDE[mode] ?? 'test/**/*.test.js'],
    exclude: mode === 'quick' ? ['**/*.slow.test.js'] : [],
    env: { TEST_MODE: mode },
    // Limits for a hang, not for speed.
    testTimeout: 900_000,
    hookTimeout: 900_000,
    // A node sends its transactions one at a time. Otherwise a file for each core: vitest would leave one idle.
    maxWorkers: mode === 'bee' ? 1 : '100%',
    // Files share no state but what the build has loaded and compiled, which is worth keeping.
    isolate: false,
    execArgv: V8_FLAGS,
    globalSetup: 'test/support/temp-folder.js',
    // The build runs as it ships, worker threads included, without vitest's transforms.
    server: { deps: { external: [/\/dist\//] } },
  },
}))
