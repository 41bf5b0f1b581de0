/**
 * Adds a style sheet, imported with `?inline`, to the document. Sheets travel inside the script, so the HTML export
 * is one file, and a constructed sheet needs no exception from a content security policy.
 */
export function addStyles(css: string): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
}
