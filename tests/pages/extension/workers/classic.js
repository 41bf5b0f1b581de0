importScripts('report.js');

answerWith(async () => ({ imported: (await import('./leaf.js')).url }));
