#!/usr/bin/env node
import { runBlog } from './program.js'

// A chunk is just too large for Node's default pool, so each would be an allocation of its own.
Buffer.poolSize = 64 * 1024

// `blog read | head` closes the pipe early, which is no fault.
process.stdout.on('error', () => {})

void runBlog(process.argv.slice(2), process).then((code) => {
  process.exitCode = code
})
