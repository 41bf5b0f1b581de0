/** The switches of serialized execution on the inspected page, and the errors that they pin. */

import { signal } from '@preact/signals';
import { useEffect } from 'preact/hooks';
import type { LiveError, LiveSwitches } from '../../capture/serialize/switches.ts';
import { gpuContexts } from '../flows/capturing.ts';
import type { GpuContext } from '../host.ts';
import { Start } from '../shell/start.tsx';
import { track } from '../state/activity.ts';
import { host } from '../state/outside.ts';
import { Notice, Section } from '../widgets/blocks.tsx';
import { Button, Checkbox } from '../widgets/controls.tsx';
import { CallStack, LocationLink } from '../widgets/links.tsx';

/** A page could raise a new message in every frame. */
const MOST_ERRORS = 100;

export const liveErrors = signal<readonly LiveError[]>([]);
let listening = false;

/** It goes on listening when the view is gone, since the switches stay on too. */
function listen(): void {
  if (listening) return;
  listening = true;
  host().page!.onLiveError((error) => {
    const known = liveErrors.peek();
    if (known.some(({ label, message }) => label === error.label && message === error.message)) return;
    if (known.length < MOST_ERRORS) liveErrors.value = [...known, error];
  });
}

function Switches({ context, named }: { context: GpuContext; named: boolean }) {
  const toggle = (name: keyof LiveSwitches) => ({
    value: context.switches[name],
    onChange: (on: boolean) =>
      track('Switching', () => host().page!.setSwitches(context.id, { [name]: on }), { ofCapture: false }),
  });
  return (
    <div class="column debug-switches">
      {named && (
        <h3 class="ellipsis">
          {context.kind}: {context.url}
        </h3>
      )}
      <Checkbox label="One submit a pass" {...toggle('splitPasses')} />
      <p class="dim">Pins each error to its pass and call site. An invalid pass no longer drops the others.</p>
      <Checkbox label="Run encoded work before each queue write" {...toggle('flushBeforeWrites')} />
      <p class="dim">
        If the picture changes, a write overtakes work that was encoded before it. That is a bug, unless the page fills
        the buffer late on purpose.
      </p>
    </div>
  );
}

export function LivePage() {
  useEffect(listen, []);
  const contexts = gpuContexts();
  const errors = liveErrors.value;
  if (contexts.length === 0) return <Start />;
  return (
    <div class="column scroll fill">
      <Section title="Switches">
        {contexts.map((context) => (
          <Switches key={context.id} context={context} named={contexts.length > 1} />
        ))}
        <p class="dim">
          A live page cannot be made to wait for the GPU. To stop between passes, step through a capture.
        </p>
      </Section>
      <Section title="Errors" note={errors.length}>
        {errors.length === 0 ? (
          <p class="dim">
            {contexts.some(({ switches }) => switches.splitPasses)
              ? 'No pass has failed. Use the page until the fault shows.'
              : 'Switch on “One submit a pass” to see which pass fails.'}
          </p>
        ) : (
          <div class="column debug-heading">
            {errors.map(({ label, message, site }) => (
              <Notice tone="error">
                <div class="row">
                  <h3>{label}</h3>
                  {site[0] && <LocationLink frame={site[0]} />}
                </div>
                <pre class="verbatim">{message}</pre>
                {site.length > 1 && (
                  <details>
                    <summary>Call stack</summary>
                    <CallStack frames={site} />
                  </details>
                )}
              </Notice>
            ))}
            <div>
              <Button onClick={() => (liveErrors.value = [])}>Clear</Button>
            </div>
          </div>
        )}
      </Section>
    </div>
  );
}
