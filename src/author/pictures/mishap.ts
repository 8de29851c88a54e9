import { BlogError } from '../../base/errors.js'

/** The fault may be the device's or the network's. The code keeps the picture from being published as a file that is none. */
export class PictureMishap extends BlogError {
  readonly code = 'EPICTURE'
}

export const outOfMemory = () =>
  new PictureMishap(
    'This device has too little free memory for the picture. Close other tabs and try again, or use a smaller picture.',
  )
