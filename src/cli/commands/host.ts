import type { Command } from 'commander'
import { size, wholeNumber } from '../options.js'
import { runServer } from '../run.js'

export function host(program: Command): void {
  program
    .command('host [address]')
    .description(
      "serve the blog to readers and take invited authors' posts; with an address, mirror that blog",
    )
    .option('--port <port>', '0 picks a free one (default: 1735)', wholeNumber(65_535))
    .option('--listen <ip>', 'the address to listen on (default: 127.0.0.1)')
    .option(
      '--interval <seconds>',
      'how often feeds are polled (default: 60, or 10 for a mirror)',
      wholeNumber(86_400),
    )
    .option('--cache <size>', "disk space for the authors' media (default: 1GB)", size)
    .option('--trust-proxy', 'believe X-Forwarded-For from this machine, whose proxy writes it itself')
    .action((address, { port, listen, interval, cache, trustProxy }, command) => {
      const options = {
        address,
        port,
        listen,
        trustProxy,
        cacheBytes: cache,
        intervalMs: interval === undefined ? undefined : Math.max(1, interval) * 1000,
      }
      return runServer(
        command,
        async (blog) => (await import('../../host/host.js')).host(blog, options),
        address === undefined ? 'fail' : 'visit',
      )
    })
}
