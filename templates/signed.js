const link = document.getElementById('signed')
const post = new URLSearchParams(location.search).get('post')
const site = `${link.dataset.feed}/${post ? `posts/${encodeURIComponent(post)}/` : ''}`
link.href = `bzz://${site}`
document.getElementById('path').textContent = `/bzz/${site}`
const gateway = /^.*?\/bzz\/(?=[^/]+\/authors\/)/.exec(location.pathname)
if (gateway) location.replace(location.origin + gateway[0] + site)
