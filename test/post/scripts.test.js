// Scripts that have no spaces between their words.
import { expect, test } from 'vitest'
import { plainText } from '../../dist/post/render/body.js'
import { renderMarkdown } from '../../dist/post/render/markdown.js'

const render = (markdown) => renderMarkdown({ markdown, title: 'T', slug: 't', search: false })

test.each([
  ['我们去公\n园散步。', '我们去公园散步。'],
  ['今日は、\nカレー\nです。 \n  「はい」', '今日は、カレーです。「はい」'],
  ['他说：“好。”\n“走……”\n再见', '他说：“好。”“走……”再见'],
  ['去**公**\n*园*\n[散步](a.md)\n`吧`', '去公园散步吧'],
  ['> 公\n> 园', '公园'],
  ['- 散\n  步', '散步'],
  ['去𠮷\n𠮷', '去𠮷𠮷'],
  ['한국어\n문장', '한국어\n문장'],
  ['中文\nEnglish\n中文', '中文\nEnglish\n中文'],
  ['中 “a”\n“b”', '中 “a”\n“b”'],
  ['公  \n园', '公 园'],
  ['```\n公\n园\n```', '公\n园'],
])('the line ends of %j leave %j', async (markdown, shown) => {
  const { parts } = await render(markdown)
  expect(plainText(parts.filter((part) => typeof part === 'string').join('')).trim()).toBe(shown)
})

test.each([
  ['Thai', 'วันนี้อากาศดีมากเราไปเดินเล่นที่สวน', 11],
  ['Lao', 'ມື້ນີ້ອາກາດດີຫຼາຍ', 11],
  ['Khmer', 'ថ្ងៃនេះអាកាសធាតុល្អ', 8],
  ['Burmese', 'ဒီနေ့ရာသီဥတုကောင်းတယ်', 8],
  ['Tibetan', 'དེ་རིང་གནམ་གཤིས་ཡག་པོ་འདུག', 8],
  ['Chinese', '今天的天气很好', 23],
])('10,500 characters of %s take their time to read', async (_, words, minutes) => {
  expect((await render(''.padEnd(10_500, words))).minutes).toBe(minutes)
})
