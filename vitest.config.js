import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // Most tests start the built `blog` many times.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    globalSetup: 'test/support/temp-folder.js',
    // The build runs as it ships, worker threads included, without vitest's transforms.
    server: { deps: { external: [/\/dist\//] } },
  },
})
