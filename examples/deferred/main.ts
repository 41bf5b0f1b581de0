import { startLoop } from './loop.ts';
import { createRenderer } from './renderer.ts';
import { bindSwitches, readSettings } from './settings.ts';

async function main(): Promise<void> {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error('This browser has no WebGPU adapter.');
  const inSoftware = adapter.info.isFallbackAdapter || adapter.info.architecture === 'swiftshader';
  const settings = readSettings(new URLSearchParams(location.search), inSoftware ? '320x180' : '1280x720');
  const device = await adapter.requestDevice();

  const canvas = document.querySelector('canvas')!;
  canvas.width = settings.width;
  canvas.height = settings.height;
  const renderer = createRenderer(device, canvas.getContext('webgpu') as GPUCanvasContext, settings);
  bindSwitches(settings.faults, renderer.forgetHistory);
  await startLoop(device.queue, renderer.drawFrame);
}

main().catch((error: unknown) => {
  const problem = document.querySelector<HTMLElement>('#problem')!;
  problem.textContent = error instanceof Error ? error.message : String(error);
  problem.hidden = false;
});
