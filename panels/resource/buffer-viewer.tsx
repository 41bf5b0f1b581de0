import { useState } from 'preact/hooks';
import type { PassId, Resource } from '../../core/graph/graph.ts';
import { Notice } from '../widgets/blocks.tsx';
import { NumberField, Select } from '../widgets/controls.tsx';
import { useJob } from '../widgets/job.ts';
import { VirtualList } from '../widgets/virtual-list.tsx';
import { worker } from '../worker/client.ts';
import type { Moment } from './jobs.ts';

/** Rows are fetched in whole pages, so that a short scroll needs no new ones. */
const PAGE = 128;

interface BufferProps {
  resource: Resource;
  moment: Moment;
  pass: PassId | undefined;
  start: number;
}

export function BufferViewer({ resource, moment, pass, start }: BufferProps) {
  const [layout, setLayout] = useState(0);
  const [byte, setByte] = useState(start);
  const [[firstPage, endPage], setPages] = useState([0, 1]);
  const request = { subject: { resource: resource.id, moment }, pass, layout };
  const key = JSON.stringify(request);
  const listing = useJob((task) => worker.resource.listing({ ...request, byte }, task), [key, byte]);
  const loaded = useJob(
    (task) => worker.resource.rows({ ...request, start: firstPage * PAGE, end: endPage * PAGE }, task),
    [key, firstPage, endPage],
  );
  if (listing.error) return <Notice tone="error">{listing.error}</Notice>;
  if (!listing.value) return <p class="dim">Replaying…</p>;

  const { titles, count, index } = listing.value;
  const row = (at: number) => {
    const found = loaded.value?.rows[at - loaded.value.start];
    return (
      found && (
        <div class="resource-row mono" data-sought={at === index && byte > 0} title={`${found.path} = ${found.value}`}>
          <span class="dim">{found.offset}</span>
          <span class="ellipsis">{found.path}</span>
          <span class="ellipsis" data-non-finite={found.nonFinite}>
            {found.value}
          </span>
        </div>
      )
    );
  };
  return (
    <div class="resource-viewer column" aria-busy={listing.pending || loaded.pending}>
      <div class="row">
        <Select label="Read as" value={layout} choices={titles.map((title, at) => [at, title])} onChange={setLayout} />
        <NumberField label="Go to byte" value={byte} min={0} max={resource.bytes} onChange={setByte} />
      </div>
      {loaded.error && <Notice tone="error">{loaded.error}</Notice>}
      <VirtualList
        label={`Contents of ${resource.label}`}
        count={count}
        rowHeight={18}
        maxHeight={324}
        selected={index}
        row={row}
        onRange={(first, end) => setPages([Math.floor(first / PAGE), Math.floor(end / PAGE) + 1])}
      />
      {count === 0 && <p class="dim">The buffer is too small to hold one value of this type.</p>}
    </div>
  );
}
