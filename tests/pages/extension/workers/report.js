// What a worker sees of its own place, for workers of both types.

globalThis.report = async () => {
  const request = new XMLHttpRequest();
  request.open('GET', 'data.txt', false);
  request.send();
  return {
    name: self.name,
    location: [String(location), location.href, location.pathname, location.search, location.origin],
    fetched: await (await fetch('./data.txt')).text(),
    requested: [new Request('data.txt').url, request.responseText],
    evaluated: new Function('return 1 + 1')(),
  };
};

globalThis.answerWith = (more) =>
  self.addEventListener('message', async ({ data, ports }) => {
    const seen = await Promise.all([report(), more()]).catch((error) => [{ error: error.message }]);
    postMessage(Object.assign({ heard: data, ports: ports.length }, ...seen));
  });
