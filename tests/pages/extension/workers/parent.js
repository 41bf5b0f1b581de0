const child = new Worker('classic.js?nested', { name: 'child' });

child.onmessage = ({ data }) => postMessage(data);
self.onmessage = ({ data }) => child.postMessage(data);
