import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, expectRefusal, passgraph } from '../../support/cli.js';

function start(command, args, env) {
  const child = spawn(command, args, { env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGINT'));
  return child;
}

async function display() {
  if (process.platform !== 'linux') return {};
  const [number] = await once(start('Xvfb', ['-displayfd', '1', '-screen', '0', '1280x800x24']).stdout, 'data');
  return { DISPLAY: `:${String(number).trim()}` };
}

test('open shows the panel on the example, in a window', async () => {
  const [said] = await once(start(process.execPath, [CLI, 'open'], await display()).stderr, 'data');
  expect(String(said)).toMatch(
    /^The panel is open on http:\/\/127\.0\.0\.1:\d+\/index\.html, on .*(software|hardware)/,
  );
});

test.runIf(process.platform === 'linux')('open says so where there is no display', async () => {
  expectRefusal(await passgraph(['open'], { env: { DISPLAY: '', WAYLAND_DISPLAY: '' } }), /no display/);
});
