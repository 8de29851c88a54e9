/** The batch's life and room, and spending on it. */
import { useState } from 'preact/hooks'
import { call, type Given, type Result } from '../parts/api.js'
import { Button, Dialog, Field, Form } from '../parts/controls.js'
import { about, plural, sizeText } from '../parts/words.js'
import { TaskStatus, useTask } from '../parts/work.js'

export type Batch = NonNullable<Result<'storage'>['batch']>

export const BatchFacts = ({ batch }: { batch: Batch }) => (
  <dl class="figures">
    <div>
      <dt>Paid for</dt>
      <dd>{plural(Math.floor(batch.days), 'more day')}</dd>
    </div>
    <div>
      <dt>Room for about</dt>
      <dd>{about(batch.postsLeft)} more posts</dd>
    </div>
    <div>
      <dt>A batch of {sizeText(batch.bytes)}</dt>
      <dd>
        {batch.full > 0 && batch.full < 0.01 ? 'Under 1' : Math.floor(batch.full * 100)}% full
        <progress aria-label="How full it is" value={batch.full} />
      </dd>
    </div>
  </dl>
)

/** Nothing is paid but the price that is shown. With `batch` it extends that, and otherwise buys one. */
export function Spend({ batch, bee, onClose }: { batch?: Batch; bee?: string; onClose(): void }) {
  const task = useTask()
  const [offer, setOffer] = useState<{ wanted: Given<'quote'>; quote: Result<'quote'> }>()
  const ask = (text: (name: string) => string) => {
    const wanted = {
      bee,
      extend: !!batch,
      bytes: Math.round(Number(text('size')) * 1e6),
      days: Number(text('days')),
    }
    return task.run('Asking for the price', async () =>
      setOffer({ wanted, quote: await call('quote', wanted) }),
    )
  }
  const pay = async () => {
    const given = offer && { ...offer.wanted, cost: offer.quote.cost }
    // A payment that failed may have gone through, so it is never one click away again.
    setOffer(undefined)
    if (given)
      await task.run(
        'Paying, which takes about a minute',
        (listener) => call('pay', given, listener),
        'Paid.',
      )
  }
  return (
    <Dialog title={batch ? 'Extend the postage' : 'Buy postage'} onClose={onClose} isBusy={!!task.doing}>
      {offer ? (
        <div class="form">
          <p class="headline">{offer.quote.cost} xBZZ, plus gas</p>
          <p>
            For that the blog has {sizeText(offer.quote.bytes)} for{' '}
            {plural(Math.round(offer.quote.days), 'day')}, with room for about {about(offer.quote.postsLeft)}{' '}
            more posts. It is paid from the node's wallet, and cannot be undone.
          </p>
          <div class="dialog-foot">
            <Button onClick={() => setOffer(undefined)}>Back</Button>
            <Button kind="main" onClick={pay}>
              Pay {offer.quote.cost} xBZZ
            </Button>
          </div>
        </div>
      ) : (
        <Form onSubmit={ask}>
          <div class="pair" hidden={!!task.done}>
            <Field
              label={batch ? 'Days to add' : 'Days'}
              name="days"
              type="number"
              min={batch ? 0 : 1}
              defaultValue="365"
              required
            />
            <Field
              label="Size in MB"
              name="size"
              type="number"
              min={1}
              defaultValue={batch ? undefined : '500'}
              required={!batch}
              hint={batch && 'Leave it empty to keep the size.'}
            />
          </div>
          <TaskStatus task={task} />
          <div class="dialog-foot">
            {task.done ? (
              <Button onClick={onClose}>Done</Button>
            ) : (
              <Button kind="main">Show the price</Button>
            )}
          </div>
        </Form>
      )}
    </Dialog>
  )
}
