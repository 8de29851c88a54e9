import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Command } from 'commander'
import { mapLimited } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import { run } from '../run.js'

export function scale(program: Command): void {
  program
    .command('scale <photo...>')
    .description('write a copy of a large photo beside it, which costs a fraction of the postage')
    .action((files: string[], _, command) =>
      run(
        command,
        async ({ dir }) => {
          const { scalePhoto } = await import('../../author/photos.js')
          const problems: string[] = []
          const photos = await mapLimited(files, 2, (file) =>
            scalePhoto([file, join(dir, file)].find((path) => existsSync(path)) ?? file).catch((error) => {
              if (!(error instanceof BlogError) || files.length === 1) throw error
              problems.push(error.message)
              return []
            }),
          )
          return { photos: photos.flat(), problems }
        },
        ({ photos }) =>
          photos
            .map(({ file, copy, chunks }) =>
              copy
                ? `${copy} costs ${chunks} chunks with its copies. Name it in your post in place of the original.`
                : `${file} is best left as it is.`,
            )
            .join('\n'),
      ),
    )
}
