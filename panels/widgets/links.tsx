import type { SourceLocation, StackFrame } from '../../core/capture/capture.ts';
import type { SiteId } from '../../core/capture/objects.ts';
import type { PassId, ResourceId } from '../../core/graph/graph.ts';
import { host } from '../state/outside.ts';
import { selectPass, selectResource } from '../state/selection.ts';
import { capture, graph, plan } from '../state/session.ts';
import { Icon } from './icon.tsx';

/** Names a pass of the open graph and selects it. A culled pass is struck through. */
export function PassLink({ pass: id }: { pass: PassId }) {
  const pass = graph.value?.passes[id];
  if (!pass) return null;
  const culled = plan.value?.queueOf[id] === null;
  return (
    <button
      type="button"
      class={culled ? 'link culled' : 'link'}
      title={`${pass.kind} pass ${id}, frame ${pass.frame}${culled ? ', culled' : ''}`}
      onClick={() => selectPass(id)}
    >
      <Icon name={pass.kind} tone={pass.kind} />
      {pass.label}
    </button>
  );
}

/** Names a resource of the open graph and selects it, at the version that `afterPass` leaves. */
export function ResourceLink({ resource: id, afterPass }: { resource: ResourceId; afterPass?: PassId }) {
  const resource = graph.value?.resources[id];
  if (!resource) return null;
  return (
    <button type="button" class="link" title={`${resource.kind} ${id}`} onClick={() => selectResource(id, afterPass)}>
      <Icon name={resource.kind} tone="neutral" />
      {resource.label}
    </button>
  );
}

function fileName({ url }: SourceLocation): string {
  const name =
    url
      .replace(/[?#].*/s, '')
      .split('/')
      .findLast(Boolean) ?? url;
  return name.length > 48 ? `…${name.slice(-47)}` : name;
}

/** A place in the page's code, where its source map puts it. It opens in Sources where there is such a panel. */
export function LocationLink({ frame }: { frame: StackFrame }) {
  const shown = frame.original ?? frame;
  const { openSource } = host();
  const text = `${fileName(shown)}:${shown.line}`;
  const title = `${shown.url}:${shown.line}:${shown.column}`;
  return openSource ? (
    <button type="button" class="link mono" title={title} onClick={() => openSource(frame)}>
      {text}
    </button>
  ) : (
    <span class="mono" title={title}>
      {text}
    </span>
  );
}

/** The innermost frame of a call site of the open capture. */
export function SiteLink({ site }: { site: SiteId | undefined }) {
  const frame = site === undefined ? undefined : capture.value?.sites[site]?.[0];
  return frame ? <LocationLink frame={frame} /> : null;
}

export function CallStack({ frames }: { frames: readonly StackFrame[] }) {
  return (
    <>
      {frames.map((frame) => (
        <div class="row">
          <span class="mono ellipsis fill">{frame.original?.functionName || frame.functionName || '(anonymous)'}</span>
          <LocationLink frame={frame} />
        </div>
      ))}
    </>
  );
}
