import { CASES, FRAMES } from '../pages/findings/cases.js';
import { captureScript } from './capturing.js';
import { withReplay } from './replaying.js';

/** Captures one of the small pages in tests/pages/findings. */
export function captureCase(rig, rule, name) {
  const play = `async (...given) => (await import('/tests/pages/findings/cases.js?bundle')).play(...given)`;
  return captureScript(rig, play, { argument: { rule, name }, watch: FRAMES - 2, late: CASES[rule][name].late });
}

/** Finds and proves in a browser page. `only` names one rule, and `timed` measures the fixes. */
export function judgeCapture(rig, capture, options = {}) {
  const module = '/tests/pages/findings/judge.js?bundle';
  return withReplay(rig, capture, (context, given) => context.judge(context, given), options, { module });
}
