import type { View } from '../view.ts';
import { EmptyState } from '../widgets/blocks.tsx';

export const view: View = { title: 'Timeline', needs: 'graph', Component: () => <EmptyState title="Not built yet" /> };
