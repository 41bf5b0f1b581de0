// A script for windows and for workers of both types. It clears a tiny canvas in a pass with the given label.

globalThis.wasHookedFirst = Symbol.for('passgraph.agent') in globalThis;

globalThis.startDrawing = async (label, { frames = Infinity, canvas = new OffscreenCanvas(4, 4) } = {}) => {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: 'rgba8unorm' });
  const scene = (globalThis.scene = { device, frame: 0, frames });
  const draw = () => {
    const encoder = device.createCommandEncoder();
    const view = context.getCurrentTexture().createView();
    const clearValue = [(scene.frame % 255) / 255, 0, 1, 1];
    encoder
      .beginRenderPass({ label, colorAttachments: [{ view, clearValue, loadOp: 'clear', storeOp: 'store' }] })
      .end();
    device.queue.submit([encoder.finish()]);
    // A timer also runs in a tab that is not in front.
    if (++scene.frame < scene.frames) setTimeout(draw, 50);
  };
  draw();
};
