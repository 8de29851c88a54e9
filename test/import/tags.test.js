import { realpathSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { markdownFolder } from '../../dist/import/sources/markdown-folder.js'
import { withoutTemplateTags } from '../../dist/post/render/template-tags.js'
import { nest, scan } from '../../dist/post/tags/tag-parser.js'
import { TEMPLATE_TAGS } from '../../dist/post/tags/tag-table.js'
import { dated, source } from '../support/migrate.js'

describe('the parser', () => {
  const outline = (tags) =>
    tags.map(({ name, inner, children }) => (inner ? `${name}(${outline(children)})` : name)).join(' ')

  test.each([
    ['{{< a >}}{{< b />}}{{% a %}}{{% /a %}}{{< / a >}}', 'a(b a())'],
    ['{{< a >}}{{< a >}}{{< /a >}}', 'a a()'],
    ['{% if x %}{%- if y -%}{% endif %}{% else %}{% endif %}', 'if(if() else)'],
    ['{% a(x="1") %}{{ b() }}{% c() %}{% end %}{% end %}', 'a(b c())'],
    ['{% a %}{% b %}{% enda %}{% endb %}', 'a(b) b'],
    ['{% include embed/youtube.html id="1" %}', 'youtube'],
  ])('%s', (text, expected) => {
    expect(outline(nest(scan(text, TEMPLATE_TAGS)))).toBe(expected)
  })

  test('tags that nest without end do no harm', () => {
    const text = `${'{% a %}'.repeat(20_000)}x${'{% enda %}'.repeat(20_000)}`
    expect(withoutTemplateTags(text, { notice() {} })).toBe(text)
  })
})

const SITES = {
  hugo: ['hugo.toml', '', 'content/posts/a.md'],
  zola: ['zola.toml', '', 'content/posts/a.md'],
  jekyll: ['_config.yml', '', '_posts/2020-01-02-a.md'],
  html: ['_config.yml', '', '_posts/2020-01-02-a.html'],
  hexo: ['_config.yml', '', 'source/_posts/a.md'],
  mdx: ['docusaurus.config.js', '', 'blog/a.md'],
  mkdocs: ['mkdocs.yml', 'plugins: [blog]', 'docs/blog/posts/a.md'],
}

async function converted(site, body) {
  const [config, settings, path] = SITES[site]
  const { dir } = source({ [config]: settings, [path]: dated('', body) })
  const [post] = markdownFolder(realpathSync(dir), 'elsewhere').posts(() => {})
  return (await post.body(() => {})).trim()
}

test.each([
  [
    'hugo',
    '{{< tip >}}\nA\n{{< tip >}}\nB\n{{< /tip >}}\n{{< /tip >}}',
    '> [!TIP]\n> A\n>\n> > [!TIP]\n> > B',
  ],
  [
    'hugo',
    '{{< note >}}\n{{< highlight go >}}\n{{</* a */>}}\n{{< / highlight >}}\n{{< /note >}}',
    '> [!NOTE]\n> ```go\n> {{< a >}}\n> ```',
  ],
  ['hugo', '{{< box >}}Kept{{< /box >}}', '<!-- {{< box >}} -->Kept<!-- {{< /box >}} -->'],
  ['hugo', '1. A\n\n   {{< tip >}}\n   B\n   {{< /tip >}}\n2. C', '1. A\n\n   > [!TIP]\n   > B\n\n2. C'],
  ['hugo', '{{< figure src="a.png" alt="{% x %}" >}}', '![{% x %}](a.png)'],
  ['zola', '```\n{{/* a() */}}\n```', '```\n{{ a() }}\n```'],
  ['zola', '{% note(title="T") %}\nA\n{% end %}', '> [!NOTE] T\n> A'],
  [
    'jekyll',
    '{% if a %}{% if b %}B{% endif %}A{% endif %}',
    '<!-- {% if a %}{% if b %}B{% endif %}A{% endif %} -->',
  ],
  ['jekyll', '{% include image.html src="{{ site.baseurl }}/a.png" %}', '![](/a.png)'],
  [
    'jekyll',
    '{% include image.html src="{{ page.a }}" %}',
    '<!-- {% include image.html src="{{ page.a }}" %} -->',
  ],
  ['jekyll', '```\n{% raw %}{{ a }}{% endraw %}\n```', '```\n{{ a }}\n```'],
  ['html', '<p>A {% if b %}<b>B</b>{% endif %}</p>', 'A <!-- {% if b %}<b>B</b>{% endif %} -->'],
  ['hexo', '{% codeblock lang:js %}\n`a` {{ b }}\n{% endcodeblock %}', '```js\n`a` {{ b }}\n```'],
  ['hexo', '{% blockquote Ann %}\nA\n{% endblockquote %}', '> A\n>\n> — Ann'],
  [
    'mdx',
    '<Tabs>\n  <TabItem label="A > B">\n    ```js\n    if (a)\n      <B />\n    ```\n  </TabItem>\n</Tabs>',
    '**A > B**\n\n```js\nif (a)\n  <B />\n```',
  ],
  [
    'mkdocs',
    '!!! warning inline "Mind"\n\n    A\n\n    ??? tip\n        B\n\nC',
    '> [!WARNING] Mind\n> A\n>\n> > [!TIP]-\n> > B\n\nC',
  ],
  [
    'mkdocs',
    '- A\n\n    ???+ note\n\n        ```\n        !!! b\n        ```',
    '- A\n\n    > [!NOTE]+\n    > ```\n    > !!! b\n    > ```',
  ],
  ['mkdocs', '=== ":material-bee: One"\n\n    A\n\n===+ "Two"\n    B', '**One**\n\nA\n\n**Two**\n\nB'],
  ['mkdocs', '/// details | More\n    type: tip\n\nA\n///', '> [!TIP]- More\n> A'],
  ['mkdocs', '## A { #own .wide }\n\n[B](/b){ .md-button }\n{ .card }', '## A {#own}\n\n[B](/b)'],
  ['mkdocs', '<figure markdown="span">\n    **A**\n</figure>', '<figure>\n\n**A**\n\n</figure>'],
  ['mkdocs', 'A\n\n<br>\n[B](/b)', 'A\n\n<br>\n\n[B](/b)'],
  ['mkdocs', 'Press ++ctrl+c++', 'Press <kbd>Ctrl</kbd>+<kbd>C</kbd>'],
])('in %s, %j', async (site, body, expected) => {
  expect(await converted(site, body)).toBe(expected)
})

test.each([
  ['hugo', '`{{< youtube a >}}` and {{ b }}\n\n!!! What a day, really!'],
  ['mdx', '```\n{% raw %}{% highlight js %}a{% endhighlight %}{% endraw %}\n```'],
  ['mkdocs', 'The set {a=1} in C++ and i++, or `[a](b){ .c }`\n\n??? Who knows'],
])('in %s, %j stays as it is', async (site, body) => {
  expect(await converted(site, body)).toBe(body)
})
