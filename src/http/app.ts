import { getRequestListener, type HttpBindings } from '@hono/node-server'
import type { Hono } from 'hono'
import { type Listening, type ListenOptions, listenWith } from './listen.js'

export type NodeEnv = { Bindings: HttpBindings }

export const listen = (app: Pick<Hono<NodeEnv>, 'fetch'>, options: ListenOptions): Promise<Listening> =>
  listenWith(getRequestListener(app.fetch), options)
