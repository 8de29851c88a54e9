import { originals } from './api.js'
import { Button } from './controls.js'
import { sizeText } from './words.js'

/** For a photo that was scaled down as it was added, while this tab still has it. */
export function KeepOriginal({ href, take }: { href: string; take(file: File, kind: 'original'): void }) {
  const file = originals.get(href)
  if (!file) return null
  return (
    <Button kind="quiet" onClick={() => take(file, 'original')}>
      Keep the original ({sizeText(file.size)})
    </Button>
  )
}
