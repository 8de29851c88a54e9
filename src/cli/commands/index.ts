import { aggregate } from './aggregate.js'
import { author } from './author.js'
import { init } from './init.js'
import { post } from './post.js'
import { publish } from './publish.js'
import { read } from './read.js'
import { serve } from './serve.js'

/** In the order of `blog --help`. */
export const commands = [init, author, post, publish, aggregate, read, serve]
