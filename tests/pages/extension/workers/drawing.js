import '../draw.js';

self.onmessage = ({ data: { label, canvas } }) => (label === 'close' ? close() : startDrawing(label, { canvas }));
