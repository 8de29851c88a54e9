// Hugo and Eleventy on the same posts, with bare templates.
import { execFileSync } from 'node:child_process'
import { cpSync } from 'node:fs'
import { Folder } from '../test/support/folder.js'
import { repeat, summary, timed } from './measure.js'

async function build(folder, output, command, args) {
  const cost = await timed(folder.dir, command, args)
  // Hugo keeps its resized images in resources/.
  for (const name of [output, 'resources']) if (folder.has(name)) folder.remove(name)
  return cost
}

/** Returns the version, and a function that times one build. */
export async function hugo(posts, files = {}) {
  const [folder, command] = [new Folder(), process.env.HUGO ?? 'hugo']
  const version = await timed(folder.dir, command, ['version']).catch(() => {
    throw new Error('The benchmark needs GNU time, and Hugo on the PATH or in HUGO.')
  })
  cpSync(posts, folder.path('content/posts'), { recursive: true })
  folder.write('hugo.toml', 'baseURL = "https://blog.example/"\n')
  folder.write('layouts/_default/single.html', '<h1>{{ .Title }}</h1>{{ .Content }}')
  folder.write(
    'layouts/_default/list.html',
    '{{ range .Pages }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}',
  )
  for (const [name, text] of Object.entries(files)) folder.write(name, text)
  return {
    version: /v[\d.]+/.exec(version.stdout)[0],
    build: () => build(folder, 'public', command, ['--quiet']),
  }
}

/** Publishes a picture with the copies that Waggle makes of it. Hugo cannot draw an SVG, so it only copies that. */
const PICTURE = `{{ $path := .src }}{{ with urls.Parse .src }}{{ $path = .Path }}{{ end }}
{{ with resources.Get (path.Join .page.File.Dir $path) }}{{ $image := . }}<img src="{{ .RelPermalink }}" srcset="
{{- if in (slice "png" "jpeg" "webp") .MediaType.SubType }}{{ range slice 480 960 1600 }}{{ if lt . $image.Width }}
{{- with (try ($image.Resize (printf "%dx webp q80" .))).Value }}{{ .RelPermalink }} {{ .Width }}w,{{ end }}
{{- end }}{{ end }}{{ end }}">{{ end }}`

/** For an imported blog. Highlighting is on by default. */
export const hugoWithImages = (content) =>
  hugo(content, {
    'hugo.toml': `baseURL = "https://blog.example/"
timeout = "30m"
markup.goldmark.renderer.unsafe = true
module.mounts = [{ source = "content", target = "content" }, { source = "content", target = "assets" }]
`,
    'layouts/_partials/picture.html': PICTURE,
    'layouts/_markup/render-image.html':
      '{{ partial "picture.html" (dict "page" .Page "src" .Destination) }}',
    'layouts/_default/single.html':
      '<h1>{{ .Title }}</h1>{{ with .Params.cover }}{{ partial "picture.html" (dict "page" $ "src" .) }}{{ end }}{{ .Content }}',
  })

export async function eleventy(posts) {
  const folder = new Folder()
  execFileSync('npm', ['install', '--prefix', '.', '@11ty/eleventy@3'], { cwd: folder.dir })
  const command = folder.path('node_modules/.bin/eleventy')
  const { stdout } = await timed(folder.dir, command, ['--version'])
  cpSync(posts, folder.path('site/posts'), { recursive: true })
  folder.write('site/posts/posts.json', '{"layout": "post.njk"}')
  folder.write('site/_includes/post.njk', '<h1>{{ title }}</h1>{{ content | safe }}')
  folder.write(
    'site/index.njk',
    '{% for post in collections.all %}<a href="{{ post.url }}">{{ post.data.title }}</a>{% endfor %}',
  )
  const runs = await repeat(3, () => build(folder, '_site', command, ['--input=site', '--quiet']))
  return { version: stdout.trim(), ...summary(runs) }
}
