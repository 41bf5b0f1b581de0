import type { Pass } from '../../core/graph/graph.ts';
import { selectedPass, selectPass } from '../state/selection.ts';
import type { PlanProps } from '../view.ts';
import { Icon } from '../widgets/icon.tsx';
import { Badge } from '../widgets/marks.tsx';
import { VirtualList } from '../widgets/virtual-list.tsx';

/** Long labels often differ only at their ends, so this many last characters are never cut. */
const TAIL = 12;

export function PassList({ passes, plan }: Pick<PlanProps, 'plan'> & { passes: readonly Pass[] }) {
  const row = (index: number) => {
    const { id, kind, label, groups, rejected } = passes[index]!;
    const culled = plan.queueOf[id] === null;
    return (
      <>
        <Icon name={kind} tone={culled ? 'neutral' : kind} />
        <span class={culled ? 'graph-label fill dim' : 'graph-label fill'} title={[...groups, label].join(' › ')}>
          {label.length <= 2 * TAIL ? (
            <span class="ellipsis">{label}</span>
          ) : (
            <>
              <span class="ellipsis" aria-hidden="true" data-part={label.slice(0, -TAIL)} />
              <span aria-hidden="true" data-part={label.slice(-TAIL)} />
              {/* The two parts would be read out as two words. */}
              <span class="visually-hidden">{label}</span>
            </>
          )}
        </span>
        {culled && <Badge tone={rejected ? 'error' : 'neutral'}>{rejected ? 'rejected' : 'culled'}</Badge>}
      </>
    );
  };
  return (
    <div class="graph-passes column">
      <VirtualList
        label="Passes"
        count={passes.length}
        row={row}
        selected={passes.findIndex(({ id }) => id === selectedPass.value)}
        onSelect={(index) => selectPass(passes[index]!.id)}
      />
    </div>
  );
}
