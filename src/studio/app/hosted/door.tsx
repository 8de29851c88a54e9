/** Shows the way in or the studio, by where the writer stands. That is the same in all tabs. */
import { render } from 'preact'
import { useEffect, useLayoutEffect, useReducer, useRef } from 'preact/hooks'
import { forgetUnsaved } from '../editor/unsaved.js'
import { connect } from '../parts/api.js'
import { Reload } from '../parts/later.js'
import { Pending } from '../parts/work.js'
import { isOwnInvitation, noteOwnInvitation } from './own-invitation.js'
import { Studio } from './studio.js'
import type { Tabs } from './tabs.js'
import { invitationHere, Join, KeepCode, SignedInAlready, SignIn, Threshold } from './ways-in.js'
import { WorkerLine } from './worker-line.js'

function Door({ tabs, line }: { tabs: Tabs; line: WorkerLine }) {
  const [, redraw] = useReducer((turn: number) => turn + 1, 0)
  const wasIn = useRef(false)
  const [{ standing, fault }, invitation] = [tabs, invitationHere()]
  const handle = standing?.state === 'out' ? undefined : standing?.handle
  const isUsed = !!invitation && invitation.handle === handle && isOwnInvitation(invitation.link)
  useLayoutEffect(() => {
    tabs.onChange = () => redraw(undefined)
    addEventListener('hashchange', tabs.onChange)
  }, [])
  useLayoutEffect(() => {
    if (isUsed) history.replaceState(null, '', '#/')
  })
  useEffect(() => {
    if (handle) {
      wasIn.current = true
      // A browser that agrees does not throw the storage away. The host has the drafts in case it does.
      navigator.storage?.persist?.().catch(() => {})
    } else if (standing) {
      forgetUnsaved()
      if (!wasIn.current) return
      // Nothing of hers is to stay in the tab, nor in its memory.
      sessionStorage.clear()
      noteOwnInvitation()
      if (!invitation) history.replaceState(null, '', '#/')
      location.reload()
    }
  }, [standing?.state])

  if (standing?.state === 'in' && (!invitation || isUsed))
    return (
      <>
        {fault && (
          <aside class="left-unsaved" aria-label="Reload">
            <Reload why={fault} />
          </aside>
        )}
        <Studio line={line} handle={standing.handle} />
      </>
    )
  if (fault || !standing || (wasIn.current && !handle))
    return (
      <Threshold title="The studio">
        {fault ? <Reload why={fault} /> : <Pending doing="Opening the studio" />}
      </Threshold>
    )
  if (!handle) return invitation ? <Join line={line} invitation={invitation} /> : <SignIn line={line} />
  if (invitation && !isUsed) return <SignedInAlready handle={handle} invitation={invitation} />
  return <KeepCode line={line} handle={handle} />
}

export function open(tabs: Tabs): void {
  const line = new WorkerLine(tabs)
  connect(line)
  document.body.replaceChildren()
  render(<Door tabs={tabs} line={line} />, document.body)
}
