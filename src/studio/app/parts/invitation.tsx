import { LinkBox } from './link-box.js'
import { dayText } from './words.js'

export const HANDLE_HINT = 'A short name for addresses, such as dana.'

export const Invitation = ({ handle, link, expires }: { handle: string; link: string; expires: string }) => (
  <div class="form">
    <p>
      Send this link to {handle} alone. It works once, until {dayText(expires)}, and is not shown again.
    </p>
    <LinkBox label="Invitation link" link={link} />
  </div>
)
