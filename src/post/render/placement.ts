/** The size and centring that an author asked for, in any dialect, as the few attributes that a post may have. */

type Attributes = Record<string, string>

const property = (style: string | undefined, name: string) =>
  new RegExp(`(?:^|;)\\s*${name}\\s*:\\s*([^;]*)`, 'i').exec(style ?? '')?.[1]?.trim()

/** Pixels, or a share of the column. */
const lengthOf = (written?: string) =>
  /^([1-9]\d{0,3})(?:\.\d+)?(?:px|(%))?$/
    .exec(written?.trim() ?? '')
    ?.slice(1)
    .join('')

/** `data-zoom` is a percentage of the picture's own size. */
export function imagePlacement({
  style,
  width,
  height,
  align,
  class: classes,
  'data-zoom': _,
  ...rest
}: Attributes): Attributes {
  const zoom = /^(\d*\.?\d+)(%?)$/.exec(property(style, 'zoom') ?? '')
  const isCentred =
    /center|centre/i.test(`${align} ${classes} ${/#.*/.exec(rest.src ?? '')?.[0]}`) ||
    /auto/.test(property(style, 'margin(?:-left|-inline)?') ?? '')
  const placed = {
    width:
      lengthOf(width) ??
      lengthOf(property(style, 'width')) ??
      lengthOf(property(style, 'max-width')?.replace('100%', '')),
    height: (lengthOf(height) ?? lengthOf(property(style, 'height')))?.replace(/.*%/, ''),
    'data-zoom': zoom && lengthOf(String(Math.round(Number(zoom[1]) * (zoom[2] ? 1 : 100)))),
    class: isCentred ? 'centred' : undefined,
  }
  return {
    ...rest,
    ...Object.fromEntries(Object.entries(placed).filter((entry): entry is [string, string] => !!entry[1])),
  }
}

export function blockPlacement(attributes: Attributes): Attributes {
  const align = (attributes.align ?? property(attributes.style, 'text-align'))?.toLowerCase()
  const name = align === 'center' ? 'centred' : align === 'right' ? 'at-right' : undefined
  return name ? { ...attributes, class: name } : attributes
}
