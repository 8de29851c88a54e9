import { useEffect, useMemo } from 'preact/hooks'
import { App, type Page } from '../app.js'
import { Keeping } from '../parts/keeping.js'
import { later } from '../parts/later.js'
import { keepForOffline } from './offline.js'
import { SafetyNote, useSafety } from './safety.js'
import type { WorkerLine } from './worker-line.js'

const Site = later(async () => (await import('../pages/site.js')).Site)
const Backup = later(async () => (await import('./backup.js')).Backup)

export function Studio({ line, handle }: { line: WorkerLine; handle: string }) {
  const safety = useSafety(line)
  useEffect(keepForOffline, [])
  const app = useMemo(() => {
    const pages: Page[] = [
      { route: 'site', name: 'Publishing', Page: Site },
      { route: 'keys', name: 'Backup', Page: () => <Backup line={line} handle={handle} /> },
    ]
    return <App pages={pages} Reminder={SafetyNote} />
  }, [handle])
  return <Keeping.Provider value={safety}>{app}</Keeping.Provider>
}
