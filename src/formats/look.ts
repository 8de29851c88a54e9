/** The settings that give a blog a look of its own. All are optional, so that a blog without them is built as ever. */
import * as v from 'valibot'
import { extensionOf, isImage } from '../post/content-types.js'
import { isSafePath } from '../post/names.js'
import { filledLine, line, list, text } from './parts/schema.js'

/** Each is the name of a package under @fontsource-variable. */
export const FONTS = ['inter', 'nunito', 'lora', 'source-serif-4'] as const
export type Font = (typeof FONTS)[number]
export const MENU_ENTRIES = ['archive', 'authors', 'tags', 'search'] as const
export const PICTURES = ['logo', 'icon', 'image'] as const
export type PictureKey = (typeof PICTURES)[number]

/** Another machine's settings choose where a picture is read and written, so it can be nothing else, and nowhere else. */
export const isPicturePath = (path: string): boolean =>
  isSafePath(path) && isImage(path) && !/^(?:ico|bmp|dng|hei[cf])$/.test(extensionOf(path))

const PicturePath = v.pipe(
  v.string(),
  v.transform((path) => path.replaceAll('\\', '/').replace(/^\.\//, '')),
  v.check(
    isPicturePath,
    "is not the path of a PNG, JPEG, WebP or SVG file in the blog's folder, such as look/logo.png",
  ),
)

const LinkUrl = text(
  (value) => /^(?:https?:\/\/|mailto:|[^:]*$)/i.test(value),
  'a path such as about/, or an https:// URL',
)
export const Links = list(v.object({ title: filledLine(100), url: LinkUrl }), 20)

export const LookConfig = v.object({
  accent: v.optional(
    text((value) => /^#[\da-f]{6}$/i.test(value), 'a colour written as #rrggbb, such as #1f6feb'),
  ),
  font: v.optional(
    v.pipe(
      v.string(),
      v.transform((name) => name.trim().toLowerCase().replaceAll(' ', '-')),
      v.picklist(['system', ...FONTS], `is none of the fonts that Waggle has: system, ${FONTS.join(', ')}`),
    ),
  ),
  logo: v.optional(PicturePath),
  icon: v.optional(PicturePath),
  image: v.optional(PicturePath),
  footer: v.optional(line(500)),
  footerLinks: v.optional(Links),
  hideFromMenu: v.optional(
    list(v.picklist(MENU_ENTRIES, `is none of the menu's own entries: ${MENU_ENTRIES.join(', ')}`), 20),
  ),
})
export type LookConfig = v.InferOutput<typeof LookConfig>

export const picturePaths = (config: LookConfig): string[] => [
  ...new Set(PICTURES.flatMap((key) => config[key] ?? [])),
]
