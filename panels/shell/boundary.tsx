import type { ComponentChildren } from 'preact';
import { useErrorBoundary, useLayoutEffect } from 'preact/hooks';
import { messageOf } from '../../core/errors.ts';
import { EmptyState } from '../widgets/blocks.tsx';
import { Button } from '../widgets/controls.tsx';

/** Keeps a part that cannot show some capture from taking the rest of the panel with it. A new `subject` tries again. */
export function Boundary({ subject, children }: { subject?: unknown; children: ComponentChildren }) {
  const [error, retry] = useErrorBoundary(reportError);
  useLayoutEffect(() => void (error && retry()), [subject]);
  if (!error) return <>{children}</>;
  return (
    <EmptyState title="This cannot be shown" actions={<Button onClick={retry}>Try again</Button>}>
      {messageOf(error)}
    </EmptyState>
  );
}
