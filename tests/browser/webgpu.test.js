import { expect, test } from 'vitest';
import { useChromium, withModule } from '../support/chromium.js';

const rig = useChromium();

test('the test browser has WebGPU, with the usage bits that core assumes', async () => {
  const page = await rig.open();
  const found = await withModule(page, '/core/capture/usage.ts', async ({ BufferUsage, TextureUsage }) => ({
    adapter: (await navigator.gpu.requestAdapter()) !== null,
    ours: [BufferUsage, TextureUsage],
    theirs: [{ ...GPUBufferUsage }, { ...GPUTextureUsage }],
  }));
  expect(found.adapter).toBe(true);
  expect(found.theirs).toMatchObject(found.ours);
});
