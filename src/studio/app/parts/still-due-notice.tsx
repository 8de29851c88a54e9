import { useContext } from 'preact/hooks'
import { Keeping } from './keeping.js'
import { Notice } from './work.js'

/** Of the post at `path`, or else of all. */
export function StillDueNotice({ path }: { path?: string }) {
  const posts = useContext(Keeping)?.stillDue.filter((post) => !path || post.path === path) ?? []
  return (
    <>
      {posts.map((post) => (
        <Notice key={post.path} kind="error">
          The host does not have your change to “<bdi>{post.title}</bdi>” yet. Until it does, another device
          that has the studio open may still publish the post as it was scheduled.
        </Notice>
      ))}
    </>
  )
}
