/** The entry of the studio at a host. It is small, so that the worker starts while the rest of the page is on its way. */
import { whatLacks } from './lacks.js'
import { Tabs } from './tabs.js'

/** In the words that index.html has for a browser which runs none of this. */
function refuse(why: string): void {
  document.querySelector('.progress')?.remove()
  document.querySelector('.slow')?.classList.remove('slow')
  const notice = document.querySelector('#why')
  notice?.setAttribute('role', 'alert')
  notice?.replaceChildren(why)
}

const lack = whatLacks()
if (lack) refuse(lack)
else {
  const tabs = new Tabs()
  import('./door.js').then(
    ({ open }) => open(tabs),
    () =>
      refuse(
        'The studio did not load. Check your connection, and reload. If that does not help, update this browser.',
      ),
  )
}
