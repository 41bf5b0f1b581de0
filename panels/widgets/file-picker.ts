/** Opens the browser's file dialog. `accept` lists suffixes, as the attribute of that name does. */
export function pickFile(accept: string, onPick: (file: File) => unknown): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', accept });
  input.addEventListener('change', () => input.files?.[0] && onPick(input.files[0]));
  input.click();
}
