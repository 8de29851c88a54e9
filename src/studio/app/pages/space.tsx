/** All that an invited author needs to know of storage, which the blog pays for. */
import { call, type Overview } from '../parts/api.js'
import { about, sizeText } from '../parts/words.js'
import { Notes, Pending, useLoad } from '../parts/work.js'

export function Space({ blog }: { blog: Overview }) {
  const { value, error } = useLoad(() => call('storage', {}), [blog])
  const share = value?.batch
  const full = share && (share.slots > 0 ? Math.min(1, share.used / share.slots) : 1)
  return (
    <section class="form card">
      <h2>Your space</h2>
      <p>Publishing is free to you. If you need more space for your posts and pictures, ask the admin.</p>
      {value ? <Notes notes={value.problems} /> : <Pending error={error} />}
      {share && (
        <dl class="figures">
          <div>
            <dt>Room for about</dt>
            <dd>{about(share.postsLeft)} more posts</dd>
          </div>
          <div>
            <dt>Used</dt>
            <dd>
              {sizeText(share.bytes * (full ?? 0))} of {sizeText(share.bytes)}
              <progress aria-label="How full it is" value={full} />
            </dd>
          </div>
        </dl>
      )}
    </section>
  )
}
