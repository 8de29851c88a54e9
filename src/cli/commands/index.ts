import { aggregate } from './aggregate.js'
import { asset } from './asset.js'
import { author } from './author.js'
import { backup } from './backup.js'
import { check } from './check.js'
import { exportCommand } from './export.js'
import { gc } from './gc.js'
import { history } from './history.js'
import { host } from './host.js'
import { importCommand } from './import.js'
import { inbox } from './inbox.js'
import { init } from './init.js'
import { join } from './join.js'
import { key } from './key.js'
import { members } from './members.js'
import { names } from './names.js'
import { post } from './post.js'
import { postage } from './postage.js'
import { preview } from './preview.js'
import { publish } from './publish.js'
import { pull } from './pull.js'
import { push } from './push.js'
import { read } from './read.js'
import { scale } from './scale.js'
import { serve } from './serve.js'
import { status } from './status.js'
import { studio } from './studio.js'

/** In the order of `blog --help`. */
export const commands = [
  studio,
  init,
  author,
  post,
  publish,
  preview,
  scale,
  aggregate,
  inbox,
  read,
  serve,
  host,
  join,
  pull,
  key,
  backup,
  push,
  postage,
  status,
  check,
  gc,
  history,
  exportCommand,
  importCommand,
  asset,
  members,
  names,
]
