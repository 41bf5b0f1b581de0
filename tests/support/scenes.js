/**
 * The example and the engine scenes, at 320x180. Each sets `window.scene` once it is warmed up, with
 * `draw(count)`, `run()`, `stop()` and `frame`. `?paused` draws nothing until told to, `?frames=N`
 * stops after N frames, and with `?still` nothing moves.
 */
export const SCENES = {
  example: '/examples/deferred/index.html?size=320x180',
  three: '/tests/pages/engines/three.html',
  babylon: '/tests/pages/engines/babylon.html',
  playcanvas: '/tests/pages/engines/playcanvas.html',
};

/** A scene's path with more of a query string, such as `dead&still`. */
export function scenePath(name, query = '') {
  return query ? `${SCENES[name]}${SCENES[name].includes('?') ? '&' : '?'}${query}` : SCENES[name];
}

export function untilWarm(page) {
  return page.waitForFunction('window.scene?.draw !== undefined');
}
