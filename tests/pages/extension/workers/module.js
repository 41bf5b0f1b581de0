import './report.js';

answerWith(async () => ({ url: import.meta.url, imported: (await import('./leaf.js')).url }));
