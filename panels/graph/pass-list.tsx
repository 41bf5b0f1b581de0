import type { Pass } from '../../core/graph/graph.ts';
import { selectedPass, selectPass } from '../state/selection.ts';
import type { PlanProps } from '../view.ts';
import { Icon } from '../widgets/icon.tsx';
import { Badge } from '../widgets/marks.tsx';
import { VirtualList } from '../widgets/virtual-list.tsx';

export function PassList({ passes, plan }: Pick<PlanProps, 'plan'> & { passes: readonly Pass[] }) {
  const row = (index: number) => {
    const { id, kind, label, groups, rejected } = passes[index]!;
    const culled = plan.queueOf[id] === null;
    return (
      <>
        <Icon name={kind} tone={culled ? 'neutral' : kind} />
        <span class={culled ? 'ellipsis fill dim' : 'ellipsis fill'} title={[...groups, label].join(' › ')}>
          {label}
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
