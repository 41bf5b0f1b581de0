// The query chooses what the page does: `draw=LABEL`, `frames=N`, `mebibytes=N` of contents,
// `idle`, `webgl`, `embed=URL` and `worker=LABEL`, which `unseen` keeps off the screen.

const query = new URLSearchParams(location.search);

window.heard = [];
window.addEventListener('message', ({ data }) => window.heard.push(data));

const [frames, mebibytes] = [query.get('frames') ?? Infinity, query.get('mebibytes')].map(Number);
if (query.has('draw')) startDrawing(query.get('draw'), { frames, mebibytes });
if (query.has('idle'))
  navigator.gpu.requestAdapter().then(async (adapter) => (window.device = await adapter.requestDevice()));
if (query.has('webgl')) window.gl = document.createElement('canvas').getContext('webgl2');

window.embed = (src) => document.body.append(Object.assign(document.createElement('iframe'), { src }));
query.getAll('embed').forEach(window.embed);

if (query.has('worker')) {
  const shown = () => document.body.appendChild(document.createElement('canvas')).transferControlToOffscreen();
  const canvas = query.has('unseen') ? new OffscreenCanvas(4, 4) : shown();
  window.worker = new Worker('workers/drawing.js', { type: 'module' });
  window.worker.postMessage({ label: query.get('worker'), canvas }, [canvas]);
}
