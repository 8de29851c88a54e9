import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks'
import { call, type Given, messageOf } from '../parts/api.js'
import { Notice } from '../parts/work.js'

const PAUSE_MS = 250
/** The page is laid out for a screen of this width, and made smaller to fit. */
const SCREENS = { Laptop: 1100, Phone: 390 }

/** The front page with settings that are not saved yet. While one is wrong, the last good page stays. */
export function FrontPreview({ settings }: { settings: Given<'previewSettings'> }) {
  const [{ url, error }, setShown] = useState<{ url?: string; error?: string }>({})
  const [screen, setScreen] = useState(innerWidth < 700 ? SCREENS.Phone : SCREENS.Laptop)
  const [room, setRoom] = useState(0)
  const [frame, turn] = [useRef<HTMLDivElement>(null), useRef<unknown>(null)]

  useEffect(() => {
    let isWanted = true
    const show = async () => {
      if (!isWanted) return
      const next = await call('previewSettings', settings).catch((fault) => ({ error: messageOf(fault) }))
      if (isWanted) setShown((before) => ({ url: before.url, ...next }))
    }
    // One after another, since the studio serves the page that it has made last.
    const timer = setTimeout(() => {
      turn.current = Promise.resolve(turn.current).then(show)
    }, PAUSE_MS)
    return () => {
      isWanted = false
      clearTimeout(timer)
    }
  }, [JSON.stringify(settings)])

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setRoom(entry?.contentRect.width ?? 0))
    observer.observe(frame.current as HTMLElement)
    return () => observer.disconnect()
  }, [])

  const scale = Math.min(1, room / screen) || 1
  return (
    <section class="front-preview" aria-label="Preview">
      <div class="actions">
        <h2>Preview</h2>
        {Object.entries(SCREENS).map(([name, width]) => (
          <button
            key={name}
            type="button"
            class={screen === width ? '' : 'quiet'}
            aria-pressed={screen === width}
            onClick={() => setScreen(width)}
          >
            {name}
          </button>
        ))}
      </div>
      <div class="task" aria-live="polite">
        {error && <Notice>The preview waits. {error}</Notice>}
      </div>
      <div class="screen" ref={frame}>
        {url && (
          <iframe
            key={url}
            title="The front page as readers will see it"
            sandbox=""
            src={url}
            style={{ width: `${screen}px`, height: `${100 / scale}%`, scale: String(scale) }}
          />
        )}
      </div>
    </section>
  )
}
