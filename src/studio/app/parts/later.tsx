import type { Attributes, FunctionComponent } from 'preact'
import { useLayoutEffect, useState } from 'preact/hooks'
import { Button, Dialog } from './controls.js'
import { Notice } from './work.js'

export const Reload = ({ why }: { why: string }) => (
  <Notice kind="error">
    <p>{why}</p>
    <div class="actions">
      <Button onClick={() => location.reload()}>Reload</Button>
    </div>
  </Notice>
)

/** A part whose code a host sends only when it is first shown. */
export function later<Props>(load: () => Promise<FunctionComponent<Props>>): FunctionComponent<Props> {
  let Loaded: FunctionComponent<Props> | undefined
  return (props) => {
    const [state, setState] = useState<'loaded' | 'failed'>()
    useLayoutEffect(() => {
      if (Loaded) return
      load().then(
        (part) => {
          Loaded = part
          setState('loaded')
        },
        () => setState('failed'),
      )
    }, [])
    if (Loaded) return <Loaded {...(props as Props & Attributes)} />
    if (!state) return null
    const { onClose } = props as { onClose?(): void }
    const notice = <Reload why="This part of the studio did not load. Check your connection, and reload." />
    return onClose ? (
      <Dialog title="Not loaded" onClose={onClose}>
        {notice}
      </Dialog>
    ) : (
      notice
    )
  }
}
