import { ResourceDetails } from '../resource/details.tsx';
import { Boundary } from '../shell/boundary.tsx';
import { selection, type Selection } from '../state/selection.ts';
import type { PlanProps } from '../view.ts';
import { Button, Toolbar } from '../widgets/controls.tsx';
import { Icon } from '../widgets/icon.tsx';

/** Says all that is known of whatever is selected. */
export function DetailsPane({ selected, share, ...frame }: PlanProps & { selected: Selection; share: number }) {
  const { passes, resources } = frame.graph;
  const subject =
    selected.kind === 'pass'
      ? passes[selected.pass]
      : selected.kind === 'resource'
        ? resources[selected.resource]
        : null;
  return (
    <aside class="details" aria-label="Details" style={{ flex: `0 0 ${share * 100}%` }}>
      <Toolbar label="Selection">
        {subject && <Icon name={subject.kind} />}
        <h2 class="ellipsis fill">{subject?.label ?? 'Dependency'}</h2>
        <Button icon="close" title="Close the details" onClick={() => (selection.value = null)} />
      </Toolbar>
      <div class="column scroll fill">
        <Boundary key={`${selected.kind} ${subject?.id}`}>
          {selected.kind === 'resource' && (
            <ResourceDetails {...frame} resource={selected.resource} afterPass={selected.afterPass} />
          )}
        </Boundary>
      </div>
    </aside>
  );
}
