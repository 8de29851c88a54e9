import type { ComponentChildren } from 'preact'
import { useState } from 'preact/hooks'
import { call, type Overview } from '../parts/api.js'
import { Confirm } from '../parts/confirm.js'
import { Button, PageHead } from '../parts/controls.js'
import { plural, sizeText } from '../parts/words.js'
import { TaskStatus, useTask } from '../parts/work.js'
import { Space } from './space.js'

async function lookAtAll({ isLive }: Overview): Promise<string | undefined> {
  const { posts, bytes } = await call('publishAll', { dryRun: true })
  const some = posts.slice(0, 5).join(', ') + (posts.length > 5 ? ' and others' : '')
  return posts.length === 0
    ? undefined
    : `${plural(posts.length, 'post')}, of ${sizeText(bytes)} in all, would be public for good${isLive ? '' : ' once the blog is live'}: ${some}.`
}

function Homepage({ isAdmin, publishAll }: { isAdmin: boolean; publishAll(): void }) {
  const task = useTask()
  const aggregate = () =>
    task.run("Reading the authors' feeds", async (listener) => {
      const { changed, problems } = await call('aggregate', {}, listener)
      for (const problem of problems) listener.warning?.(problem)
      return changed ? 'The homepage has the new posts.' : 'There was nothing new.'
    })
  return (
    <section class="form card">
      <h2>{isAdmin ? 'Homepage' : 'Many posts at once'}</h2>
      <p>
        {isAdmin && "The homepage is built from the authors' feeds. "}
        Posts that were imported or written in another program can all go out at once. Drafts and unfinished
        edits never do.
      </p>
      <TaskStatus task={task} />
      <div class="actions">
        {isAdmin && <Button onClick={aggregate}>Update the homepage</Button>}
        <Button onClick={publishAll}>Publish all that is ready</Button>
      </div>
    </section>
  )
}

/** `children` are for whoever pays. */
export function Site({
  blog,
  onChange,
  children,
}: {
  blog: Overview
  onChange(): void
  children?: ComponentChildren
}) {
  const [isAsking, setAsking] = useState(false)
  const close = () => {
    setAsking(false)
    onChange()
  }
  return (
    <>
      <PageHead title="Publishing" />
      {blog.host ? <Space blog={blog} /> : children}
      <Homepage isAdmin={blog.isAdmin} publishAll={() => setAsking(true)} />
      {isAsking && (
        <Confirm
          title="Publish all that is ready?"
          action="Publish them"
          look={() => lookAtAll(blog)}
          act={(listener) => call('publishAll', { dryRun: false }, listener)}
          onClose={close}
        />
      )}
    </>
  )
}
