/** What the studio never says to a writer. */
export const JARGON =
  /front ?matter|\b(?:YAML|TOML)\b|(?:^|[\s("])--[a-z]+|\b(?:draft|publish|members): (?:true|false)|["`]blog [a-z]+|: blog [a-z]+|\.blog\/|\bcontent\/|blog\.config|\b(?:BLOG|BEE|BATCH)_[A-Z]+|\b[Ll]ines? \d|\.md:\d|\bundefined\b|\[object /

/** What it says only to whoever pays. */
export const OF_PAYING = /\b(?:postage|batch(?:es)?|nodes?|bee|stamps?|chunks?|xBZZ)\b/i
