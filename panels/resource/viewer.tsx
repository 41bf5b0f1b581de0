import type { Graph, PassId, ResourceId } from '../../core/graph/graph.ts';
import { addStyles } from '../styles.ts';
import { BufferViewer } from './buffer-viewer.tsx';
import type { Moment } from './jobs.ts';
import css from './resource.css?inline';
import { TextureViewer } from './texture-viewer.tsx';

addStyles(css);

interface ViewerProps {
  graph: Graph;
  resource: ResourceId;
  moment: Moment;
  /** The pass of interest. A buffer opens in the type through which that pass sees it. */
  pass?: PassId;
  /** The subresource or byte at which it opens. */
  start?: number;
}

/** The contents of a resource at one moment of a replay. */
export function ResourceViewer({ graph, resource: id, moment, pass, start = 0 }: ViewerProps) {
  const resource = graph.resources[id]!;
  if (resource.kind === 'texture') return <TextureViewer {...{ resource, moment, start }} />;
  if (resource.kind === 'buffer') return <BufferViewer {...{ resource, moment, pass, start }} />;
  return <p class="dim">Queries can be read only in the buffer to which they are resolved.</p>;
}
