import type { TextView } from './text-view.js'

export const TextTools = ({ text }: { text: TextView }) => <div hidden={!text} />
