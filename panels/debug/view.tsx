import { signal } from '@preact/signals';
import { NeedsCapture, Start } from '../shell/start.tsx';
import { host } from '../state/outside.ts';
import { capture, graph, plan } from '../state/session.ts';
import { addStyles } from '../styles.ts';
import type { View } from '../view.ts';
import { Button, Divider, Toolbar } from '../widgets/controls.tsx';
import css from './debug.css?inline';
import { liveErrors, LivePage } from './live.tsx';
import { StepperBody, StepperControls } from './stepper.tsx';

addStyles(css);

/** Until the user chooses, it is the capture where one is open. */
const chosen = signal<'capture' | 'live' | null>(null);

function OnCapture() {
  if (!graph.value || !plan.value) return <Start />;
  if (capture.value) return <StepperBody graph={graph.value} plan={plan.value} />;
  return <NeedsCapture view="Debug" />;
}

function Debug() {
  const hasPage = host().page !== null;
  const live = hasPage && (chosen.value ?? (graph.value ? 'capture' : 'live')) === 'live';
  const stepping = !live && capture.value !== null;
  return (
    <div class="debug column fill">
      {(hasPage || stepping) && (
        <Toolbar label="Debugging">
          {hasPage && (
            <>
              <Button pressed={!live} onClick={() => (chosen.value = 'capture')}>
                Replay
              </Button>
              <Button pressed={live} onClick={() => (chosen.value = 'live')}>
                Live page
              </Button>
              {stepping && <Divider />}
            </>
          )}
          {stepping && <StepperControls />}
        </Toolbar>
      )}
      {live ? <LivePage /> : <OnCapture />}
    </div>
  );
}

export const view: View = {
  title: 'Debug',
  needs: 'nothing',
  count: () => liveErrors.value.length,
  Component: Debug,
};
