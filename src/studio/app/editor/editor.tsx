import { useContext, useEffect, useLayoutEffect, useReducer, useRef, useState } from 'preact/hooks'
import type { PostFields } from '../../desk/document.js'
import { allAdded, useAdding } from '../parts/adding.js'
import { call, isInBrowser, type Overview, type Place, type Result } from '../parts/api.js'
import { Button, Icon, PageHead } from '../parts/controls.js'
import { isUnsafe, Keeping } from '../parts/keeping.js'
import { later } from '../parts/later.js'
import { editLink, stateName, thisMachine } from '../parts/words.js'
import { Notice, Pending, useEvery, useLoad } from '../parts/work.js'
import { TextView } from '../text/text-view.js'
import { Toolbar } from '../text/toolbar.js'
import { TextTools } from '../text/tools.js'
import { watchDeletions } from './deletions.js'
import { Draft } from './draft.js'
import { GoneActions, Rescue } from './gone.js'
import { Conflict, Unsaved } from './notices.js'
import { PostWarnings, type Ways } from './warnings.js'

const Details = later(async () => (await import('./dialogs.js')).Details)
const Versions = later(async () => (await import('./dialogs.js')).Versions)
const Publish = later(async () => (await import('./dialogs.js')).Publish)
const Share = later(async () => (await import('./dialogs.js')).Share)
const AtHostNotice = later(async () => (await import('./dialogs.js')).AtHostNotice)
const Preview = later(async () => (await import('./dialogs.js')).Preview)

const WATCH_MS = 1000
const CHECK_AFTER_MS = 1200

interface Props extends Place {
  blog: Overview
  /** Hears of a post that is closed before all of it is saved. */
  onLeft(draft: Draft): void
}

export function Editor({ blog, handle, path, onLeft }: Props) {
  const {
    value: draft,
    error,
    reload,
  } = useLoad(async () => {
    const opened = new Draft(blog.dir, handle, path)
    await opened.load()
    return opened
  }, [])
  const { value: gone } = useLoad(async () => (error ? call('gone', { handle, path }) : undefined), [error])
  useEffect(() => () => draft && !draft.isSaved && onLeft(draft), [draft])
  if (draft) return <OpenEditor blog={blog} draft={draft} />
  if (gone?.title)
    return (
      <main class="page form">
        <PageHead title={gone.title} />
        <p>Readers still see this post, but its file is not on {thisMachine()}. Restore it to edit it.</p>
        <GoneActions
          place={{ handle, path }}
          onRestored={reload}
          onUnpublished={() => location.assign('#/')}
        />
        <a href="#/">Back to the posts</a>
      </main>
    )
  return (
    <main class="page form">
      <h1>{error ? 'This post cannot be opened' : 'Opening'}</h1>
      {gone?.canRescue ? <Rescue place={{ handle, path }} onRestored={reload} /> : <Pending error={error} />}
      <a href="#/">Back to the posts</a>
    </main>
  )
}

/** Saves whenever the page may be about to go. Where a save outlives its tab, only one that has failed is worth a question. */
function useSaving(draft: Draft): void {
  useEffect(() => {
    const over = new AbortController()
    const onKey = (event: KeyboardEvent) => {
      if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return
      event.preventDefault()
      void draft.save()
    }
    const isAtRisk = () => !draft.isSaved && (draft.error || isInBrowser())
    for (const name of ['visibilitychange', 'pagehide']) addEventListener(name, () => draft.leave(), over)
    // A tab that was hidden has not looked at its file meanwhile.
    addEventListener('visibilitychange', () => document.hidden || draft.watch(), over)
    addEventListener('storage', (event) => draft.hear(event), over)
    addEventListener('keydown', onKey, over)
    addEventListener('beforeunload', (event) => isAtRisk() && event.preventDefault(), over)
    return () => {
      over.abort()
      draft.leave()
    }
  }, [draft])
}

/** The rendered post and its warnings, a moment after each save. */
function usePreview(draft: Draft, isShown: boolean) {
  const [preview, setPreview] = useState<Result<'preview'>>()
  useEffect(() => {
    if (!draft.isSaved || !draft.hash) return
    const render = () =>
      call('preview', { ...draft.place, withPage: isShown }).then(
        (rendered) => draft.isSaved && setPreview(rendered),
        () => {},
      )
    const timer = setTimeout(render, isShown ? 0 : CHECK_AFTER_MS)
    return () => clearTimeout(timer)
  }, [draft.hash, draft.path, draft.isSaved, draft.standing.fault, isShown])
  return preview
}

function OpenEditor({ blog, draft }: { blog: Overview; draft: Draft }) {
  const [, redraw] = useReducer((turn: number) => turn + 1, 0)
  const [box, title] = [useRef<HTMLDivElement>(null), useRef<HTMLTextAreaElement>(null)]
  const [text, setText] = useState<TextView>()
  const [dialog, setDialog] = useState<'details' | 'versions' | 'share' | 'publish'>()
  const [field, setField] = useState<keyof PostFields>()
  const [isPreview, setPreview] = useState(false)
  const [faults, setFaults] = useState<string[]>([])
  const adding = useAdding()
  const preview = usePreview(draft, isPreview)
  const safety = useContext(Keeping)

  useSaving(draft)
  useEvery(WATCH_MS, () => draft.watch())
  useLayoutEffect(() => {
    const opened = new TextView(box.current as HTMLElement, draft.readBody(), draft, {
      edited: () => draft.edit(),
      failed: (fault) => setFaults((all) => [...new Set([...all, fault])]),
    })
    watchDeletions(opened.view, (body) => draft.keepEarlier(body))
    draft.readBody = () => opened.text
    draft.listener = { changed: () => redraw(undefined), replaced: (body) => opened.replace(body) }
    setText(opened)
    if (draft.hash) opened.view.focus()
    else title.current?.focus()
    return () => opened.view.destroy()
  }, [])
  useLayoutEffect(() => {
    document.title = `${draft.fields?.title || 'New post'} · Waggle studio`
  }, [draft.fields?.title])
  // Details that cannot be read are in the text, where they have to be corrected sign by sign.
  useLayoutEffect(() => {
    if (draft.fields || !text || text.isSource) return
    text.showSource(true)
    return () => text.showSource(false)
  }, [text, !draft.fields])
  useEffect(() => history.replaceState(null, '', editLink(draft)), [draft.path])
  useEffect(() => void text?.showNotes(preview?.notes ?? [], draft.headLines), [preview])

  async function ready() {
    await allAdded()
    if (!(await draft.save()) || draft.error)
      throw new Error(draft.error ?? 'The post is still being saved. Try again.')
    if (!draft.hash) throw new Error('There is nothing to publish yet.')
  }
  function onTitleKey(event: KeyboardEvent) {
    if (event.key !== 'Enter' || event.isComposing) return
    event.preventDefault()
    text?.view.focus()
  }
  const ways: Ways = {
    goTo(line, written) {
      close()
      setPreview(false)
      setTimeout(() => text?.goTo(line, written))
    },
    openField(name) {
      setField(name)
      setDialog(name === 'title' ? undefined : 'details')
      if (name !== 'title') return
      setPreview(false)
      setTimeout(() => title.current?.focus())
    },
  }
  function togglePreview() {
    void draft.save()
    setPreview(!isPreview)
  }

  function close() {
    setDialog(undefined)
    setField(undefined)
  }

  const saved = !safety
    ? 'Saved'
    : isUnsafe(safety, draft.path)
      ? 'Saved on this device only'
      : 'Saved at the host'
  const typing = draft.isSaved ? (draft.hash ? saved : '') : draft.error ? 'Not saved' : 'Saving…'
  const saving = adding === 'idle' ? typing : 'Adding…'
  return (
    <div class="editor">
      <header class="editor-bar">
        <a class="button quiet" href="#/">
          <Icon name="back" />
          Posts
        </a>
        <p class="saving">
          <span>
            {stateName(draft.standing)}
            {safety?.trouble?.kind === 'offline' && ' · Offline'}
            {saving && ' · '}
          </span>
          {saving}
        </p>
        {!isPreview && <Toolbar text={text} />}
        <div class="actions">
          <Button kind="quiet" onClick={togglePreview} disabled={!draft.hash && draft.isSaved}>
            {isPreview ? 'Edit' : 'Preview'}
          </Button>
          <Button kind="quiet" onClick={() => setDialog('details')}>
            Details
          </Button>
          <Button kind="main" onClick={() => setDialog('publish')}>
            Publish
          </Button>
        </div>
      </header>
      <main>
        <h1 class="unseen">{isPreview ? 'Preview' : 'Editor'}</h1>
        <div class="column notices">
          {draft.error ? <Unsaved draft={draft} /> : draft.lost && <Notice kind="error">{draft.lost}</Notice>}
          {faults.length > 0 && (
            <Notice kind="error">
              {faults.map((fault) => (
                <p key={fault}>{fault}</p>
              ))}
              <div class="actions">
                <Button
                  onClick={() => {
                    setFaults([])
                    text?.view.focus()
                  }}
                >
                  Dismiss
                </Button>
              </div>
            </Notice>
          )}
          {adding === 'awaited' && <Notice>The post closes as soon as your files are in it.</Notice>}
          {draft.standing.atHost && <AtHostNotice draft={draft} timezone={blog.timezone} />}
          <Conflict draft={draft} />
          {safety?.trouble?.kind === 'refused' && <Notice kind="error">{safety.trouble.message}</Notice>}
          <PostWarnings draft={draft} notes={preview?.notes ?? []} ways={ways} isPreview={isPreview} />
        </div>
        {isPreview && preview && <Preview {...preview} />}
        <div class="column in-type" hidden={isPreview} lang={draft.fields?.lang || blog.lang}>
          <div class="title" data-text={draft.fields?.title}>
            <textarea
              ref={title}
              aria-label="Title"
              placeholder="Title"
              dir="auto"
              rows={1}
              disabled={!draft.fields}
              value={draft.fields?.title ?? ''}
              onInput={({ currentTarget }) =>
                draft.edit({ title: currentTarget.value.replaceAll('\n', ' ') })
              }
              onKeyDown={onTitleKey}
            />
          </div>
          <div ref={box} />
        </div>
        {text && !dialog && !isPreview && <TextTools text={text} />}
        {dialog === 'details' && (
          <Details draft={draft} at={field} blog={blog} onClose={close} show={setDialog} />
        )}
        {dialog === 'versions' && <Versions draft={draft} timezone={blog.timezone} onClose={close} />}
        {dialog === 'share' && <Share draft={draft} timezone={blog.timezone} onClose={close} />}
        {dialog === 'publish' && (
          <Publish draft={draft} blog={blog} ready={ready} ways={ways} onClose={close} />
        )}
      </main>
    </div>
  )
}
