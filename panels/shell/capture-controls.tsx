import { capturePage, captureSettings, CAPTURING, contextNotes, enableSite, gpuContexts } from '../flows/capturing.ts';
import type { PageState, SiteSettings } from '../host.ts';
import { isRunning, tell, track } from '../state/activity.ts';
import { host } from '../state/outside.ts';
import { Button, Checkbox, NumberField, Select } from '../widgets/controls.tsx';
import { Popover } from '../widgets/popover.tsx';

async function configure(changes: Partial<SiteSettings>): Promise<void> {
  const apply = async () => {
    await host().page!.configure(changes);
    tell('info', 'The change takes effect when the page reloads.');
  };
  await track('Changing the site’s settings', apply, { ofCapture: false });
}

function CaptureSettings({ page }: { page: PageState }) {
  const settings = captureSettings.value;
  const field = <Key extends keyof typeof settings>(key: Key) => ({
    value: settings[key],
    onChange: (value: (typeof settings)[Key]) => (captureSettings.value = { ...captureSettings.value, [key]: value }),
  });
  return (
    <div class="menu">
      <NumberField label="Frames to record" min={1} max={100} {...field('frames')} />
      <NumberField
        label="Frames to watch after them"
        title="The watch keeps no contents. It tells history buffers from dead work."
        min={0}
        max={1000}
        {...field('watch')}
      />
      <NumberField
        label="Frames to skip first"
        min={0}
        max={100_000}
        disabled={settings.fromStart || settings.armed}
        {...field('skip')}
      />
      <Checkbox label="From page load" title="Reloads the page and records its first frames." {...field('fromStart')} />
      <Checkbox label="Arm and wait" title="Waits for the next GPU work, however long it takes." {...field('armed')} />
      <hr />
      <Checkbox label="Hook workers" value={page.hookWorkers} onChange={(hookWorkers) => configure({ hookWorkers })} />
      {contextNotes().map((note) => (
        <p class="dim">{note}</p>
      ))}
      <Button onClick={() => configure({ enabled: false })}>Disable on this site</Button>
    </div>
  );
}

function ContextPicker() {
  const contexts = gpuContexts();
  if (contexts.length < 2) return null;
  return (
    <Select
      label="Context to capture"
      hideLabel
      value={captureSettings.value.context}
      choices={[[null, 'Any context'], ...contexts.map(({ id, kind, url }) => [id, `${kind}: ${url}`] as const)]}
      onChange={(context) => (captureSettings.value = { ...captureSettings.value, context })}
    />
  );
}

export function CaptureControls({ page }: { page: PageState }) {
  if (!page.enabled) {
    return (
      <Button variant="primary" title={`Hooks WebGPU on ${page.site} and reloads the page`} onClick={enableSite}>
        Enable on this site
      </Button>
    );
  }
  const hooked = page.contexts.length > 0 || captureSettings.value.fromStart;
  return (
    <>
      <Button
        variant="primary"
        icon="record"
        title={hooked ? 'Record frames of the page' : 'Reload the page first'}
        disabled={!hooked || isRunning(CAPTURING)}
        onClick={capturePage}
      >
        Capture
      </Button>
      <Popover icon="settings" title="Capture settings">
        <CaptureSettings page={page} />
      </Popover>
      <Button icon="reload" title="Reload the page" onClick={() => host().page!.reload()} />
      <ContextPicker />
    </>
  );
}
