import { view as debug } from '../debug/view.tsx';
import { view as diff } from '../diff/view.tsx';
import { view as findings } from '../findings/view.tsx';
import { view as graph } from '../graph/view.tsx';
import { view as library } from '../library/view.tsx';
import { view as memory } from '../memory/view.tsx';
import { view as overview } from '../overview/view.tsx';
import { host } from '../state/outside.ts';
import type { ViewId } from '../state/selection.ts';
import { view as timeline } from '../timeline/view.tsx';
import type { View } from '../view.ts';

/** In the order of their tabs. */
export const VIEWS: Record<ViewId, View> = { overview, graph, timeline, memory, findings, debug, diff, library };

export function availableViews(): ViewId[] {
  return (Object.keys(VIEWS) as ViewId[]).filter((id) => id !== 'library' || host().library);
}
