import { useState } from 'preact/hooks'
import { call, type Overview } from '../parts/api.js'
import { Confirm } from '../parts/confirm.js'
import { Button, Field, Form } from '../parts/controls.js'
import { sizeText } from '../parts/words.js'
import { Notes, Pending, useLoad } from '../parts/work.js'
import { BatchFacts, Spend } from './postage.js'

/** For whoever pays. */
export function Storage({ blog, onChange }: { blog: Overview; onChange(): void }) {
  const [bee, setBee] = useState<string>()
  const [dialog, setDialog] = useState<'spend' | 'live' | 'back'>()
  const { value, error, reload } = useLoad(() => call('storage', { bee }), [bee, blog])
  const { batch, spare, canUpload } = value ?? {}
  const close = () => {
    setDialog(undefined)
    onChange()
  }
  const connect = (text: (name: string) => string) => (text('bee') === bee ? reload() : setBee(text('bee')))
  return (
    <>
      <section class="form card">
        <h2>{blog.isLive ? 'Storage on Swarm' : 'Go live'}</h2>
        {blog.isLive ? (
          <p>Storage is rented. The blog lasts as long as its postage does.</p>
        ) : (
          <>
            <p>
              The blog is only on this computer. To put it on Swarm, at the same address, run a funded Bee
              node such as Swarm Desktop.
            </p>
            <Form class="inline" onSubmit={connect}>
              <Field
                label="Your Bee node"
                name="bee"
                type="url"
                defaultValue="http://localhost:1633"
                required
              />
              <Button>Connect</Button>
            </Form>
          </>
        )}
        {value ? <Notes notes={value.problems} /> : <Pending error={error} />}
        {batch && <BatchFacts batch={batch} />}
        {canUpload && (
          <div class="actions">
            {batch && !blog.isLive && (
              <Button kind="main" onClick={() => setDialog('live')}>
                Go live
              </Button>
            )}
            {spare && (
              <Button kind="main" onClick={() => setDialog('back')}>
                Bring the blog back
              </Button>
            )}
            <Button onClick={() => setDialog('spend')}>{batch ? 'Extend' : 'Buy postage'}</Button>
          </div>
        )}
      </section>
      {dialog === 'spend' && <Spend batch={batch} bee={bee} onClose={close} />}
      {dialog === 'back' && spare && (
        <Confirm
          title="Bring the blog back?"
          action="Bring it back"
          look={async () =>
            'Everything that was published is sent again under the new postage, to the same address.'
          }
          act={(listener) => call('bringBack', { batch: spare }, listener)}
          onClose={close}
        />
      )}
      {dialog === 'live' && bee && (
        <Confirm
          title="Go live?"
          action="Go live now"
          look={async () =>
            `Every published post becomes public for good. That takes ${sizeText((await call('goLive', { bee, dryRun: true })).bytes)} of the postage. Drafts stay here.`
          }
          act={(listener) => call('goLive', { bee, dryRun: false }, listener)}
          onClose={close}
        />
      )}
    </>
  )
}
