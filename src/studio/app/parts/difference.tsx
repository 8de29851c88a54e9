import type { Passage } from '../../desk/difference.js'

const TAGS = { added: 'ins', removed: 'del', skipped: 'div', same: 'span' } as const

export const Difference = ({ passages, label }: { passages: Passage[]; label: string }) => (
  // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls
  <section class="source" tabIndex={0} aria-label={label} dir="auto">
    {passages.map(({ kind, text }) => {
      const Tag = TAGS[kind]
      return <Tag>{text}</Tag>
    })}
  </section>
)
