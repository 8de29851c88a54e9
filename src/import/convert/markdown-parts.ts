const CODE =
  /^[ \t>]*(```+|~~~+)[^\n`]*\n[\s\S]*?(?:^[ \t>]*\1[`~]*[ \t]*$|(?![\s\S]))|(?<!`)(`+)(?!`)(?:[^\n]|\n(?!\n)){1,1000}?(?<!`)\2(?!`)|<pre[ >][\s\S]*?<\/pre>/gm

/** Takes pieces of a text out of the way of a conversion, and puts them back afterwards. */
export class Placeholders {
  private readonly pieces: string[] = []

  keep(piece: string): string {
    return `\uE000${this.pieces.push(piece) - 1}\uE001`
  }

  /** `but` matches, in one group, what stays in the text even inside a `<pre>`. */
  keepCode(text: string, but?: RegExp): string {
    return text.replace(CODE, (code) =>
      (but && code.startsWith('<pre') ? code.split(but) : [code])
        .map((part, i) => (i % 2 ? part : this.keep(part)))
        .join(''),
    )
  }

  restore(text: string, below = this.pieces.length): string {
    return text.replace(/\uE000(\d+)\uE001/g, (mark, i) =>
      Number(i) < below ? this.restore(this.pieces[i] as string, Number(i)) : mark,
    )
  }
}

/** Keeps what could not be converted in the file, and off the page. */
export const comment = (text: string): string =>
  `<!-- ${text.replaceAll('--', '- -').replace(/\n\s*/g, ' ')} -->`
