import { escapeHtml } from '../post/text.js'

/** For an invitation that is opened in a browser. The host never sees the token, which follows the `#`. */
export const joinPage = (title: string, css: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<link rel="icon" href="data:,">
<title>An invitation · ${escapeHtml(title)}</title>
<style>${css}</style>
<main>
<header class="head">
<h1>You are invited to write for <bdi>${escapeHtml(title)}</bdi></h1>
<p class="lede">Your key and your drafts stay on your own computer, so the link is used there, and not on this page.</p>
</header>
<article class="prose">
<ol>
<li>Install Waggle, which gives you the <code>blog</code> command.</li>
<li>Make an empty folder, and run <code>blog studio</code> in it.</li>
<li>Choose “Join by invitation”, and paste the whole address of this page.</li>
</ol>
<p>In a terminal, <code>blog join '&lt;the link&gt;'</code> does the same. The link works once, so do not pass it on.</p>
</article>
</main>
</html>
`
