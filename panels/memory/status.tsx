import type { ReadonlySignal } from '@preact/signals';
import type { Plan } from '../../core/compiler/plan.ts';
import type { ResourceId } from '../../core/graph/graph.ts';
import { formatBytes, plural } from '../../core/text.ts';
import { selectedResource } from '../state/selection.ts';
import { ResourceLink } from '../widgets/links.tsx';
import { type Occupancy, type Occupant, sharersOf } from './occupancy.ts';

const MOST_LINKS = 6;

interface StatusProps {
  plan: Plan;
  occupancy: Occupancy;
  hovered: ReadonlySignal<ResourceId | null>;
}

/** Says where the resource under the pointer, or else the selected one, lives and with whom it shares. */
export function Status({ plan, occupancy, hovered }: StatusProps) {
  const occupant = occupancy.occupants[hovered.value ?? selectedResource.value ?? -1];
  return (
    <div class="chart-status" role="status" tabIndex={0}>
      {occupant ? (
        <Whereabouts plan={plan} occupancy={occupancy} occupant={occupant} />
      ) : (
        <span class="dim">
          Above, boxes at one height share memory. Below, each bar is a lifetime, with its writes ■ and reads ◇. Select
          a resource with a click or the arrow keys to see who shares with it.
        </span>
      )}
    </div>
  );
}

function Whereabouts({ plan, occupancy, occupant }: Omit<StatusProps, 'hovered'> & { occupant: Occupant }) {
  const { resource, place, lifetimes } = occupant;
  const region = place && occupancy.regions.find(({ start, end }) => start <= place.start && place.start < end);
  const facts = [
    formatBytes(resource.bytes),
    resource.texture && `${resource.texture.size.slice(0, 2).join('×')} ${resource.texture.format}`,
    region &&
      (place.start > region.start ? `${region.name} at ${formatBytes(place.start - region.start)}` : region.name),
    lifetimes.length > 0 && plural(lifetimes.length, 'lifetime'),
    plan.clears.some((clear) => clear.resource === resource.id) && 'cleared before use',
  ];
  const sharers = sharersOf(occupancy, resource.id);
  return (
    <>
      <ResourceLink resource={resource.id} /> <span class="dim">{facts.filter(Boolean).join(' · ')}</span>
      <div class="memory-sharer-links">
        {sharers.length === 0 ? whyAlone(plan, occupant) : 'Shares with'}
        {sharers.slice(0, MOST_LINKS).map((id) => (
          <ResourceLink resource={id} />
        ))}
        {sharers.length > MOST_LINKS && ` and ${sharers.length - MOST_LINKS} more`}
      </div>
    </>
  );
}

function whyAlone({ decisions, options }: Plan, { resource, lifetimes }: Occupant): string {
  if (options.resourceFlags[resource.id]?.imported) return 'It is flagged imported.';
  if (!resource.transient) return `It is imported${resource.importedBecause ? `: ${resource.importedBecause}` : ''}.`;
  if (lifetimes.length === 0) return 'No live pass uses it, so it needs no memory.';
  const own = decisions.find(
    (each) => each.resource === resource.id && /^(keeps its own|stays on tile)/.test(each.reason),
  );
  if (own) return `It ${own.reason}.`;
  return options.alias
    ? 'It shares with nothing: no resource that fits is free whenever it is alive.'
    : 'Alias is off.';
}
