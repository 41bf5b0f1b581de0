import { activeView } from '../state/selection.ts';
import { Badge } from '../widgets/marks.tsx';
import { availableViews, VIEWS } from './views.ts';

export function Tabs() {
  const ids = availableViews();
  const onKeyDown = (event: KeyboardEvent) => {
    const at = ids.indexOf(activeView.value);
    const next = { ArrowRight: (at + 1) % ids.length, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    activeView.value = ids.at(next)!;
    document.getElementById(`tab-${activeView.value}`)!.focus();
  };
  return (
    <div class="tabs" role="tablist" aria-label="Views" onKeyDown={onKeyDown}>
      {ids.map((id) => {
        const count = VIEWS[id].count?.();
        const active = id === activeView.value;
        return (
          <button
            type="button"
            role="tab"
            id={`tab-${id}`}
            aria-selected={active}
            tabIndex={active ? 0 : -1}
            onClick={() => (activeView.value = id)}
          >
            {VIEWS[id].title} {count ? <Badge>{count}</Badge> : null}
          </button>
        );
      })}
    </div>
  );
}
