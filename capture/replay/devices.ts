import type { AdapterIdentity, DeviceRecord } from '../../core/capture/capture.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import { firstLine } from '../../core/text.ts';

export interface OpenedDevice {
  readonly device: GPUDevice;
  readonly adapter: AdapterIdentity;
  readonly sameAdapter: boolean;
  /** Features and limits that the page had and this adapter lacks. */
  readonly missing: readonly string[];
}

/** Asks for a device as the page did, with as much of what it had as this adapter offers. */
export async function openDevice(record: DeviceRecord): Promise<OpenedDevice> {
  const { gpu } = navigator;
  if (!gpu) throw new InputError('A replay needs WebGPU, which this browser does not offer here.');
  const adapter = (await gpu.requestAdapter(record.adapterOptions)) ?? (await gpu.requestAdapter());
  if (!adapter) throw new InputError('A replay needs a WebGPU adapter, and the browser gave none.');

  const missing = record.features.filter((feature) => !adapter.features.has(feature));
  const features = new Set([...record.features, 'timestamp-query'].filter((feature) => adapter.features.has(feature)));
  const requiredLimits: Record<string, number> = {};
  for (const [name, recorded] of Object.entries(record.limits)) {
    const offered: unknown = Reflect.get(adapter.limits, name);
    if (typeof offered !== 'number') continue;
    // For an alignment the lower value is the better one.
    requiredLimits[name] = name.startsWith('min') ? Math.max(recorded, offered) : Math.min(recorded, offered);
    if (requiredLimits[name] !== recorded) missing.push(`${name} of ${recorded}`);
  }

  const { vendor, architecture, device, description } = adapter.info;
  const identity = { vendor, architecture, device, description };
  const fields = Object.keys(identity) as (keyof AdapterIdentity)[];
  try {
    return {
      device: await adapter.requestDevice({
        label: record.label,
        requiredFeatures: [...features] as GPUFeatureName[],
        requiredLimits,
      }),
      adapter: identity,
      sameAdapter: fields.every((field) => identity[field] === record.adapter[field]),
      missing,
    };
  } catch (error) {
    throw new InputError(`The browser gave no device for the replay: ${firstLine(messageOf(error))}`);
  }
}
