import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { call, isInBrowser, type Overview, type Result } from '../parts/api.js'
import { Button, Dialog, OutLink } from '../parts/controls.js'
import { Difference } from '../parts/difference.js'
import { plural, sizeText, thisMachine, timeText } from '../parts/words.js'
import { Notice, Pending, TaskStatus, useLoad, useTask } from '../parts/work.js'
import type { Draft } from './draft.js'
import { Obstacles, Warnings, type Ways } from './warnings.js'

type Plan = Result<'plan'>

const ifOpen = () =>
  isInBrowser()
    ? 'if you have the studio open then. If not, when you next open it.'
    : 'if the studio is running on this computer then. If not, when you next start it.'

function whenOut({ due, isReviewed, waitsAtHost }: Plan, timezone: string): string {
  const time = due && timeText(due, timezone)
  if (!waitsAtHost) return time ? `${time}, ${ifOpen()}` : 'Now'
  const when = isReviewed ? `Once an editor has approved it${time ? `, and not before ${time}` : ''}` : time
  return `${when}, even with ${thisMachine()} off. Until then it waits at the host, which can read it, and is not on Swarm.`
}

function costOf({ cost, isLocal }: Plan): string {
  if (isLocal) return `Nothing yet. It adds ${sizeText(cost.bytes)} to the blog on this computer.`
  if (cost.quotaLeft === undefined) return `${sizeText(cost.bytes)} of the postage that is already paid for.`
  return `Free to you. It takes ${sizeText(cost.bytes)} of your quota, and leaves ${sizeText(cost.quotaLeft)}.`
}

function Summary({ plan, timezone }: { plan: Plan; timezone: string }) {
  const { files, difference, isForMembers } = plan
  const fileList = files.map(({ name, bytes }) => `${name} (${sizeText(bytes)})`).join(', ')
  return (
    <>
      <p class="headline in-type" dir="auto">
        {plan.title}
      </p>
      <dl class="facts">
        <dt>Address</dt>
        <dd>/{plan.address}</dd>
        <dt>When</dt>
        <dd>{whenOut(plan, timezone)}</dd>
        <dt>Public for good</dt>
        <dd>
          {isForMembers
            ? 'Only the title, the summary, the tags and the date. The rest is encrypted for members.'
            : 'The whole text with its details'}
          {!isForMembers && (files.length > 0 ? `, and ${plural(files.length, 'file')}: ${fileList}.` : '.')}
          {plan.hasComments && ' Your comments are left out.'}
          <small>
            {plan.isLocal ? 'That is from when the blog goes live. ' : ''}Swarm has no delete: unpublishing
            later leaves this version there.
          </small>
        </dd>
        <dt>Cost</dt>
        <dd>{costOf(plan)}</dd>
      </dl>
      {plan.isEmpty && <Notice>The post has no text.</Notice>}
      {difference?.length === 0 && <p>The text is the same as the published one.</p>}
      {!!difference?.length && (
        <>
          <h3>Changes from the published version</h3>
          <Difference passages={difference} label="Changes" />
        </>
      )}
      <details>
        <summary>Read exactly what is sent</summary>
        <Difference passages={[{ kind: 'same', text: plan.text }]} label="The source" />
      </details>
    </>
  )
}

function whereItIs(isOnBlog: boolean | undefined, { isLive, isAdmin, host }: Overview): string {
  if (isOnBlog)
    return `It is on the blog${isLive ? '' : ', which stays on this computer until it goes live'}.`
  if (isAdmin)
    return 'The blog does not show it, since it is hidden or its author is frozen or removed. See Authors.'
  return host
    ? 'It is sent, but the blog does not show it yet. If that lasts, the admin may have hidden it.'
    : "It is on your own site. The blog shows it once its admin's computer has looked."
}

function Done({
  result,
  plan,
  blog,
  onClose,
}: {
  result: Result<'publish'>
  plan: Plan
  blog: Overview
  onClose(): void
}) {
  const text = useRef<HTMLParagraphElement>(null)
  useLayoutEffect(() => text.current?.focus(), [])
  return (
    <>
      <p ref={text} tabIndex={-1}>
        {'isOnBlog' in result
          ? whereItIs(result.isOnBlog, blog)
          : `It goes out ${plan.isReviewed && plan.waitsAtHost ? '' : 'on '}${whenOut(plan, blog.timezone).replace(/^Once/, 'once')}`}
      </p>
      {result.url && blog.isLive && (
        <input
          class="link"
          readOnly
          aria-label="Its address"
          value={result.url}
          onFocus={({ currentTarget }) => currentTarget.select()}
        />
      )}
      <div class="dialog-foot">
        <Button onClick={onClose}>Back to the editor</Button>
        {result.url && (
          <OutLink href={result.url} class="button main">
            View post
          </OutLink>
        )}
      </div>
    </>
  )
}

/** `ready` settles once all that was typed and pasted is in the file. */
export function Publish({
  draft,
  blog,
  ready,
  ways,
  onClose,
}: {
  draft: Draft
  blog: Overview
  ready(): Promise<void>
  ways: Ways
  onClose(): void
}) {
  const { value: plan, error, reload } = useLoad(() => ready().then(() => call('plan', draft.place)), [])
  const [result, setResult] = useState<Result<'publish'>>()
  const task = useTask()
  const publish = () =>
    task.run(plan?.due ? 'Scheduling' : 'Publishing', async (listener) => {
      // What the plan has warned of is not said again.
      const isNew = (file?: string) => file !== `content/${draft.place.handle}/${draft.place.path}`
      const warning = (note: string, file?: string) => isNew(file) && listener.warning?.(note)
      const published = await draft.publish(plan?.base ?? '', { ...listener, warning })
      setResult(published)
      return published
    })
  const isReviewed = plan?.isReviewed && plan.waitsAtHost
  const outcome = isReviewed ? 'Handed in' : plan?.due ? 'Scheduled' : 'Published'
  const question = isReviewed
    ? 'Hand this in for review?'
    : plan?.due
      ? 'Schedule this post?'
      : plan?.isPublished
        ? 'Update this post?'
        : 'Ready to go public?'
  return (
    <Dialog title={result ? outcome : question} kind="wide" onClose={onClose} isBusy={!!task.doing}>
      <div class="form">
        {!plan && !error && <Pending doing="Working out what would be sent" />}
        {error && <Obstacles draft={draft} error={error} ways={ways} onMended={reload} />}
        {plan && !result && <Summary plan={plan} timezone={blog.timezone} />}
        {plan && !result && <Warnings draft={draft} notes={plan.notes} ways={ways} onMended={reload} />}
        <TaskStatus task={task} />
        {result && plan ? (
          <Done result={result} plan={plan} blog={blog} onClose={onClose} />
        ) : (
          <div class="dialog-foot">
            <Button onClick={onClose} disabled={!!task.doing}>
              Not yet
            </Button>
            <Button kind="main" onClick={publish} disabled={!plan || !!task.doing}>
              {plan?.due ? 'Schedule' : 'Publish now'}
            </Button>
          </div>
        )}
      </div>
    </Dialog>
  )
}
