/** Settings that would have no effect, and say nothing. */
import { CONFIG_FILE } from '../../formats/config.js'
import type { SiteSettings } from '../../site/model.js'
import type { ThemeFiles } from '../../site/theme.js'

/** `own` are the blog's own templates. A copy of layout.eta does not follow upgrades. */
export function unheeded(settings: SiteSettings, own: ThemeFiles): string[] {
  const text = own.has('layout.eta') ? [...own.values()].join() : undefined
  const lacking = (['logo', 'icon', 'footer', 'footerLinks', 'hideFromMenu'] as const)
    .filter((key) => String(settings[key] ?? '') !== '')
    .map((key) => ({ name: `"${key}"`, sign: key === 'logo' ? /\blogo\b/ : new RegExp(`site\\.${key}\\b`) }))
    .concat({ name: 'the "noindex" of posts', sign: /noindex/ })
    .flatMap(({ name, sign }) => (text === undefined || sign.test(text) ? [] : name))
  return [
    lacking.length > 0 &&
      `templates/layout.eta has no place for ${lacking.join(', ')}. Copy it anew from the package, or delete it and use custom.css.`,
    settings.comments &&
      !settings.url &&
      `Readers who come through a node cannot comment, since the form does not know the host. Set "url" in ${CONFIG_FILE}.`,
    settings.comments &&
      ((own.has('post.eta') && !own.get('post.eta')?.includes('comment')) ||
        (own.has('comments.eta') && !own.get('comments.eta')?.includes('commentForm'))) &&
      'Your copy of post.eta or comments.eta in templates/ has no place for the comment form. Copy it anew from the package.',
    settings.image &&
      !settings.url &&
      `Link previews need a whole address, so "image" is not used yet. Set "url" in ${CONFIG_FILE}.`,
  ].flatMap((warning) => warning || [])
}
