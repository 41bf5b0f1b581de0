import { computed } from '@preact/signals';
import { thumbnails } from './results.ts';
import { graph } from './session.ts';

/** What the page showed at the end of the window, or failing that the last thing that it drew. */
export const coverPicture = computed(() => {
  const pictures = thumbnails.value;
  if (!graph.value || !pictures) return undefined;
  const { passes, resources } = graph.value;
  const drawn = passes.filter(({ id }) => pictures.has(id));
  const presented = drawn.findLast(({ accesses }) =>
    accesses.some(({ mode, resource }) => mode !== 'read' && resources[resource]!.canvas),
  );
  return pictures.get((presented ?? drawn.at(-1))?.id ?? -1);
});
