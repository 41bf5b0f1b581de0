import type { DeviceRecord } from '../../core/capture/capture.ts';
import { state } from './state.ts';
import type { TrackedDevice } from './tracking.ts';

/** By device and by queue. */
const devices = new WeakMap<object, TrackedDevice>();

export function trackDevice(
  native: GPUDevice,
  adapterOptions: DeviceRecord['adapterOptions'] = {},
  adapterInfo: GPUAdapterInfo | undefined = native.adapterInfo,
): TrackedDevice {
  const device: TrackedDevice = { native, adapterOptions, adapterInfo, scopes: [] };
  devices.set(native, device).set(native.queue, device);
  state.devices++;
  void native.lost.then((info) => {
    device.lost = info;
    state.session?.lose(device);
  });
  return device;
}

/** A device that is older than the hooks is adopted when it first creates something. */
export function deviceOf(native: GPUDevice): TrackedDevice {
  return devices.get(native) ?? trackDevice(native);
}

export function findDevice(deviceOrQueue: unknown): TrackedDevice | undefined {
  return devices.get(deviceOrQueue as object);
}

export function recordOfDevice({ native, adapterOptions, adapterInfo }: TrackedDevice): DeviceRecord {
  const limits: Record<string, number> = {};
  for (const name in native.limits) {
    const value: unknown = Reflect.get(native.limits, name);
    if (typeof value === 'number') limits[name] = value;
  }
  const { vendor = '', architecture = '', device = '', description = '' } = adapterInfo ?? {};
  return {
    label: native.label,
    adapter: { vendor, architecture, device, description },
    adapterOptions,
    features: [...native.features].sort(),
    limits,
  };
}
