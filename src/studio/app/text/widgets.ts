/** What stands in the text in the place of signs. */
import { type EditorView, WidgetType } from '@codemirror/view'
import type { Picture } from '../model/letters.js'
import { type Place, showPicture } from '../parts/api.js'

const element = (tag: string, className: string, textContent = '') =>
  Object.assign(document.createElement(tag), { className, textContent })

export class Sign extends WidgetType {
  constructor(
    private readonly look: string,
    private readonly text = '',
    private readonly tag = 'span',
    /** For a bullet: where its item's text begins, in em. */
    private readonly end?: number,
  ) {
    super()
  }

  override eq = (other: Sign): boolean =>
    other.look === this.look && other.text === this.text && other.tag === this.tag && other.end === this.end
  override toDOM(): HTMLElement {
    const made = element(this.tag, this.look, this.end ? '' : this.text)
    if (this.end) made.dataset.mark = this.text
    if (this.end) made.style.setProperty('--end', `${this.end}em`)
    return made
  }

  override ignoreEvent = () => false
  override get lineBreaks(): number {
    return Number(this.tag === 'br')
  }
}

export const PICTURE_SHOWN = 'pictureshown'
const ELSEWHERE = /^(?:[a-z][\w+.-]*:(?<!^data:)|\/\/)/i
const PLAYED = /\.(?:mp[34]|m4[av]|mov|webm|og[gv]|opus|wav|flac|pdf)$/i

/** By the element, which passes from one widget to the next. */
const releases = new WeakMap<HTMLElement, () => void>()

export class PictureWidget extends WidgetType {
  constructor(
    private readonly place: Place,
    private readonly picture: Picture,
  ) {
    super()
  }

  override eq = ({ picture }: PictureWidget): boolean =>
    JSON.stringify(picture) === JSON.stringify(this.picture)
  override ignoreEvent = () => false
  override get estimatedHeight(): number {
    return 300
  }

  override toDOM(view: EditorView): HTMLElement {
    const { href } = this.picture
    const [figure, image] = [element('span', 'md-picture'), new Image()]
    const instead = (words: string) => element('span', 'md-unshown', words)
    figure.dataset.href = href
    // One on another site is not fetched, since that would tell a third party.
    if (ELSEWHERE.test(href)) figure.append(instead(`A picture on another site: ${href}`))
    else if (PLAYED.test(href)) figure.append(instead(`A player for ${href.split('/').at(-1)}`))
    else {
      image.onload = () => {
        figure.style.setProperty('--ratio', String(image.naturalWidth / image.naturalHeight))
        view.requestMeasure()
        view.dom.dispatchEvent(new Event(PICTURE_SHOWN))
      }
      image.onerror = () => image.replaceWith(instead('This picture is missing.'))
      image.draggable = false
      if (href.startsWith('data:')) image.src = href
      else releases.set(figure, showPicture(image, this.place, href))
      figure.append(image)
    }
    figure.append(element('span', 'md-caption'))
    this.updateDOM(figure)
    return figure
  }

  override destroy(figure: HTMLElement): void {
    releases.get(figure)?.()
  }

  /** So that typing a caption does not load the picture again. */
  override updateDOM(figure: HTMLElement): boolean {
    const { href, alt, caption } = this.picture
    if (figure.dataset.href !== href) return false
    figure.querySelector('img')?.setAttribute('alt', alt)
    figure.lastElementChild?.replaceChildren(caption)
    return true
  }
}
