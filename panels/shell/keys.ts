import { activeView, selection } from '../state/selection.ts';
import { availableViews } from './views.ts';

function act(key: string): boolean {
  const view = /^[1-9]$/.test(key) && availableViews()[Number(key) - 1];
  const search = key === '/' && document.querySelector<HTMLElement>('.view input[type=search]');
  if (view) activeView.value = view;
  else if (search) search.focus();
  else if (key === 'Escape' && selection.peek()) selection.value = null;
  else return false;
  return true;
}

/** The keys that work in every view. They yield to a field that is being typed in, and to an open popover. */
export function listenForKeys(): void {
  document.body.addEventListener('keydown', (event) => {
    const typing = (event.target as Element).matches('input:not([type=checkbox]), textarea, select');
    if (event.key === 'Escape' && document.querySelector(':popover-open')) return event.stopPropagation();
    if (typing || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || !act(event.key)) return;
    event.preventDefault();
    // Devtools listens above, and would open its drawer on Escape.
    event.stopPropagation();
    // The focus may be in what is about to go.
    if (event.key !== '/' && (event.key !== 'Escape' || document.activeElement?.closest('.details'))) {
      document.getElementById(`tab-${activeView.peek()}`)!.focus();
    }
  });
}
