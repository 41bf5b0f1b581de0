/** The methods that get a device, and those of a device that create nothing. */

import type { DeviceRecord } from '../../../core/capture/capture.ts';
import { ownCall } from '../../contents/scopes.ts';
import { choice, dictionary, flag, optional, text, unrecorded } from '../descriptors/idl.ts';
import { deviceOf, findDevice, trackDevice } from '../devices.ts';
import { withDiverted } from '../error-scopes.ts';
import { state } from '../state.ts';
import { Uses } from '../tracking.ts';
import { CREATION_ROWS } from './creation.ts';
import { UNHOOKED, type Rows } from './row.ts';

const adapterOptions = dictionary({
  powerPreference: optional(choice<GPUPowerPreference>()),
  forceFallbackAdapter: optional(flag),
  featureLevel: optional(text),
  xrCompatible: unrecorded(),
});

const askedFor = new WeakMap<GPUAdapter, DeviceRecord['adapterOptions']>();

export const GPU_ROWS: Rows<GPU> = {
  requestAdapter: {
    async: true,
    types: [adapterOptions],
    after(call) {
      call.result = call.result.then((adapter) => {
        if (adapter) askedFor.set(adapter, adapterOptions.read(call.args[0], new Uses()));
        return adapter;
      });
    },
  },
  getPreferredCanvasFormat: UNHOOKED,
};

export const ADAPTER_ROWS: Rows<GPUAdapter> = {
  requestDevice: {
    after(call) {
      call.result = call.result.then((device) => trackDevice(device, askedFor.get(call.self), call.self.info).native);
    },
  },
};

export const DEVICE_ROWS: Rows<GPUDevice> = {
  ...CREATION_ROWS,
  pushErrorScope: {
    after: ({ self, args }) => void deviceOf(self).scopes.push({ filter: String(args[0]), diverted: [] }),
  },
  popErrorScope: {
    after(call) {
      const { diverted = [] } = findDevice(call.self)?.scopes.pop() ?? {};
      const { session } = state;
      if (!session && diverted.length === 0) return;
      const popped = withDiverted(call.result, diverted);
      call.result = session ? session.watchPageScope(popped) : popped;
    },
  },
  destroy: {
    before(call) {
      const device = findDevice(call.self);
      const retired = device && state.session?.retire(device);
      const saving = [...state.saving].flatMap((pending) => (pending.busy ? pending.current() : []));
      if (!retired && saving.length === 0) return;
      // Destruction aborts every map, ours too. It waits until the capture has what it needs.
      call.receiver = null;
      void Promise.all([retired, ...saving]).then(() => ownCall(() => call.self.destroy()));
    },
  },
};
