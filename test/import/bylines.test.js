import { expect, test } from 'vitest'
import { namesInByline } from '../../dist/post/source/bylines.js'
import { Folder } from '../support/folder.js'
import { imported } from '../support/migrate.js'

const BOTH = ['Ann One', 'Ben Two']

test.each([
  '[Ann One](https://ann.example) (Acme), [Ben Two](https://ben.example/a_(b))',
  '[Ann\nOne](https://ann.example) [Ben Two][ben]',
  '[Ann One, Acme](https://ann.example) and [Ben Two](mailto:ben@example.com) (Acme, project sponsor)',
  '<a href="https://ann.example/?a,b">Ann One</a> &amp; <b>Ben Two</b>',
  'Ann One (@ann) & Ben Two @ben',
  'Ann One <ann@example.com>, ben@example.com (Ben Two)',
  'By **Ann One** with _Ben Two_',
  'Ann One and Ben Two for the Rust team',
  'Ann One and Ben Two, on behalf of the Lang and Libs teams',
  'Ann One on behalf of the compiler team and Ben Two on behalf of Acme',
  'Ann One, Director of Bees, and Ben Two, Engineer at Acme',
  'Ann One\nBen Two\n',
  '- Ann One,\n- Ben Two',
  'Ann One and\nBen Two\non behalf of the team',
  'Ann One; Ben Two et al.',
])('%j is two people', (byline) => {
  expect(namesInByline(byline)).toEqual(BOTH)
})

test.each([
  'Martin Luther King, Jr.',
  'Ann One, Ph.D.',
  'Felix S. Klock II',
  'José Ortega y Gasset',
  "Amanieu d'Antras",
  'Mazdak "Centril" Farrokhzad',
  'Robert (Bob) Smith',
  'Carol (Nichols || Goulding)',
  'Byron Anders',
  'snake_case_name',
  'AT&T',
  'Smith & Sons',
  'Acme, Inc.',
  'The Lang and Libs teams',
  'The Rust Core Team',
  'Center for the Bee Community',
  'Doctors for the People',
  'ann@example.com',
  '山田 太郎',
])('%j stays whole', (name) => {
  expect(namesInByline(name)).toEqual([name])
})

test('links, handles and ids become names, in the profile and in the byline', async () => {
  const { blog, posts } = await imported({
    '_config.yml': '',
    '_data/authors.yml': 'cy: {name: Cy Three}\nduo: {name: Salt and Pepper}',
    '_posts/2024-01-02-one.md':
      '---\nauthor: >\n  [Ann One](https://ann.example) (Acme),\n  [Ben Two](https://ben.example) and @cy\n---\nText.',
    '_posts/2024-01-02-two.md': '---\nauthors: [cy, Salt and Pepper]\n---\nText.',
  })
  expect(blog.read('content/ann-one/_profile.md')).toContain('name: Ann One\n')
  expect(posts.one).toContain('with: [Ben Two, Cy Three]')
  expect(posts.two).toContain('with: [Salt and Pepper]')
})

test("an export's name is cleaned too, and stays one author", async () => {
  const blog = new Folder()
  const users = [{ id: '1', name: 'by Ann and Ben (Acme)', slug: 'ann' }]
  const post = { id: 'p', author_id: '1', title: 'A', slug: 'a', status: 'published', html: '<p>Text</p>' }
  blog.write('export.json', JSON.stringify({ db: [{ data: { users, posts: [post] } }] }))
  await blog.json('import', 'export.json')
  expect(blog.read('content/ann/_profile.md')).toContain('name: Ann and Ben\n')
})
