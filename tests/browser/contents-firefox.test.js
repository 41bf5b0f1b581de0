import { expect, test } from 'vitest';
import { useFirefox } from '../support/firefox.js';

const rig = useFirefox();

test('depth, stencil and samples survive on a second implementation too', async () => {
  // A known limit: on Mesa, some depths of depth24plus-stencil8 do not read back as they were restored.
  // replay/firefox.test.js sees that a verdict says so.
  const depths = ['stencil8', 'depth16unorm', 'depth32float'];
  const descriptors = [
    ...depths.map((format) => ({ format, size: [5, 3, 2], mipLevelCount: 2 })),
    ...[...depths, 'rgba8unorm-srgb', 'rgba16float'].map((format) => ({ format, size: [9, 8], sampleCount: 4 })),
  ];
  const page = await rig.open();
  const failures = await page.evaluate(`(async () => {
    const { openDevice, roundTrip } = await import('/tests/pages/contents/round-trip.js?bundle');
    const { device, errors } = await openDevice();
    for (const descriptor of ${JSON.stringify(descriptors)}) errors.push(...(await roundTrip(device, descriptor)));
    return errors;
  })()`);
  expect(failures).toEqual([]);
});
