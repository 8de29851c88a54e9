/** Takes pieces of a text out of the way of a conversion, and puts them back afterwards. */
export class Placeholders {
  private readonly pieces: string[] = []

  keep(piece: string): string {
    return `\uE000${this.pieces.push(piece) - 1}\uE001`
  }

  restore(text: string, below = this.pieces.length): string {
    return text.replace(/\uE000(\d+)\uE001/g, (mark, i) =>
      Number(i) < below ? this.restore(this.pieces[i] as string, Number(i)) : mark,
    )
  }
}
