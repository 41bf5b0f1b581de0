import { expect, test } from 'vitest';
import { parseStack, stackAbove, withinRation } from '../../../capture/record/stacks.ts';

const frame = (functionName, url, line, column) => ({ functionName, url, line, column });

test("V8's frames are parsed, without those of extensions and injected scripts", () => {
  const stack = `Error
    at GPUQueue.submit (chrome-extension://abc/agent.js:1:2)
    at Renderer.draw [as render] (https://example.test:8080/app (1).js?v=2:10:5)
    at Array.forEach (<anonymous>)
    at eval (eval at evaluate (:3:4), <anonymous>:5:6)
    at async https://example.test/main.js:7:8`;
  expect(parseStack(stack)).toEqual([
    frame('Renderer.draw [as render]', 'https://example.test:8080/app (1).js?v=2', 10, 5),
    frame('', 'https://example.test/main.js', 7, 8),
  ]);
});

test("Firefox's frames are parsed", () => {
  const stack = `submit@moz-extension://abc/agent.js:1:2
draw/<@https://example.test/@scope/app.js:10:5
FrameRequestCallback*@https://example.test/main.js:7:8
`;
  expect(parseStack(stack)).toEqual([
    frame('draw/<', 'https://example.test/@scope/app.js', 10, 5),
    frame('', 'https://example.test/main.js', 7, 8),
  ]);
});

test("a stack begins above the hook, whatever the page's settings, and leaves them as they were", () => {
  const before = { stackTraceLimit: Error.stackTraceLimit, prepareStackTrace: Error.prepareStackTrace };
  const pages = { stackTraceLimit: 0, prepareStackTrace: () => 'formatted by the page' };
  const hook = () => stackAbove(hook);
  const caller = () => hook();
  Object.assign(Error, pages);
  const stack = caller();
  const after = { stackTraceLimit: Error.stackTraceLimit, prepareStackTrace: Error.prepareStackTrace };
  Object.assign(Error, before);
  expect(after).toEqual(pages);
  expect(parseStack(stack)[0].functionName).toBe('caller');
});

test('churn of one kind uses up only its own ration of stacks', () => {
  const granted = Array.from({ length: 50_000 }, () => withinRation('bindGroup')).filter(Boolean).length;
  expect(granted).toBeGreaterThanOrEqual(2000);
  expect(granted).toBeLessThan(3000);
  expect(withinRation('texture')).toBe(true);
});
