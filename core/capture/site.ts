/** The origin of a URL, with all files as one. Null for a page that extensions cannot enter. */
export function siteOf(href: string): string | null {
  const url = URL.parse(href);
  if (url?.protocol === 'file:') return 'file://';
  return url && /^https?:/.test(url.origin) ? url.origin : null;
}
