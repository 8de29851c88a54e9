import { randomUUID } from 'node:crypto'

/** A running studio, with `call` for what its page would ask. */
export async function startStudio(folder, ...args) {
  const server = await folder.serve('studio', ...args)
  const { origin, searchParams } = new URL(server.url)
  const base = `${origin}/${searchParams.get('token')}/`
  async function call(name, given = {}) {
    const response = await fetch(`${base}call/${name}`, { method: 'POST', body: JSON.stringify(given) })
    const { result, error } = JSON.parse((await response.text()).trim().split('\n').at(-1))
    if (error) throw new Error(error)
    return result
  }
  return { ...server, origin, base, call }
}

/** What an editor's tab does with one post. `request` makes a save without sending it. */
export async function openTab(studio, path, handle = 'alice') {
  const { hash, document } = await studio.call('open', { handle, path })
  const [id, state] = [randomUUID(), { path, base: hash, head: document.head }]
  let edits = 0
  const tab = {
    place: () => ({ handle, path: state.path }),
    ask: (name, given) => studio.call(name, { ...tab.place(), ...given }),
    request: (body, changes = {}) => ({ handle, ...state, changes, body, tab: { id, edits: ++edits } }),
    async save(body, changes) {
      const saved = await studio.call('save', tab.request(body, changes))
      Object.assign(state, { path: saved.path, base: saved.hash, head: saved.head })
      return saved
    },
    async publish() {
      const { base } = await tab.ask('plan')
      state.path = await tab.ask('name')
      const result = await tab.ask('publish', { base })
      const opened = await tab.ask('open')
      Object.assign(state, { base: opened.hash, head: opened.document.head })
      return result
    },
  }
  return tab
}

export const postFiles = (folder, handle = 'alice') =>
  Object.keys(folder.files(`content/${handle}`)).filter((name) => name[0] !== '_')
