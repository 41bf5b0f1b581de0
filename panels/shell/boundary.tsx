import type { ComponentChildren } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import { messageOf } from '../../core/errors.ts';
import { EmptyState } from '../widgets/blocks.tsx';
import { Button } from '../widgets/controls.tsx';

/** Keeps a part that cannot show some capture from taking the rest of the panel with it. */
export function Boundary({ children }: { children: ComponentChildren }) {
  const [error, retry] = useErrorBoundary(reportError);
  if (!error) return <>{children}</>;
  return (
    <EmptyState title="This cannot be shown" actions={<Button onClick={retry}>Try again</Button>}>
      {messageOf(error)}
    </EmptyState>
  );
}
