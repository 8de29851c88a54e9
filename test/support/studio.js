/** A running studio, with `call` for what its page would ask. */
export async function startStudio(folder) {
  const server = await folder.serve('studio')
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
