/** What the user is looking at. One selection is shared by all views. */

import { computed, signal } from '@preact/signals';
import type { Edge, PassId, ResourceId } from '../../core/graph/graph.ts';

export type ViewId = 'overview' | 'graph' | 'timeline' | 'memory' | 'findings' | 'debug' | 'diff' | 'library';

export type Selection =
  | { readonly kind: 'pass'; readonly pass: PassId }
  /** `afterPass` picks the version that this pass leaves. */
  | { readonly kind: 'resource'; readonly resource: ResourceId; readonly afterPass?: PassId }
  /** All the hazards that one line of the graph stands for. */
  | { readonly kind: 'edges'; readonly edges: readonly Edge[] };

export const activeView = signal<ViewId>('graph');
export const selection = signal<Selection | null>(null);

export const selectedPass = computed(() => (selection.value?.kind === 'pass' ? selection.value.pass : null));
export const selectedResource = computed(() =>
  selection.value?.kind === 'resource' ? selection.value.resource : null,
);

export function selectPass(pass: PassId): void {
  selection.value = { kind: 'pass', pass };
}

export function selectResource(resource: ResourceId, afterPass?: PassId): void {
  selection.value = { kind: 'resource', resource, afterPass };
}
