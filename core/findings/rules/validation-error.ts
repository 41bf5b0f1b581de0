import { findObject } from '../../capture/lookup.ts';
import { firstLine, quoted, quotedList } from '../../text.ts';
import { faultsOf } from '../evidence/faults.ts';
import type { Rule } from '../rule.ts';
import { whereIssued } from '../wording.ts';
import { staleResource } from './stale-resource.ts';
import { usageConflict } from './usage-conflict.ts';

export const validationError: Rule = {
  name: 'validation-error',
  title: 'Error from the browser',
  severity: 'error',
  *find(evidence) {
    const { capture, graph, resourcesOf } = evidence;
    const faults = capture ? faultsOf(capture, graph) : [];
    if (!capture || faults.length === 0) return;
    // These rules quote the browser's error, and say more of it than the browser does.
    const explained = new Set(
      [staleResource, usageConflict].flatMap((rule) => [...rule.find(evidence)].flatMap(({ passes }) => passes)),
    );
    const pinned = new Set(
      faults.flatMap(({ passes, ofWholeSubmit }) => (ofWholeSubmit ? [] : passes.map(({ id }) => id))),
    );

    for (const { error, passes, ofWholeSubmit } of faults) {
      // A submit that fails because one of its passes did is only an echo.
      if (passes.some(({ id }) => explained.has(id) || (ofWholeSubmit && pinned.has(id)))) continue;
      const [pass] = passes;
      const object = findObject(capture, error.object ?? -1);
      const culprit = object ? `the ${object.type}${object.label && ` ${quoted(object)}`}` : 'a call';
      const subject = !pass ? culprit : ofWholeSubmit ? `the submit of ${quotedList(passes)}` : quoted(pass);
      const dropped = pass?.rejected && pass.kind !== 'upload' ? ' None of the submit runs.' : '';
      yield {
        subject,
        at:
          pass && !ofWholeSubmit
            ? whereIssued(pass)
            : { site: error.site ?? object?.site, what: 'the browser raises the error' },
        mentions: error.site === undefined ? [] : [{ site: error.site, what: 'the browser raises the error' }],
        variant: firstLine(error.message),
        passes: passes.map(({ id }) => id),
        resources: object ? resourcesOf(object.id) : [],
        message: `The browser rejects ${subject}: ${firstLine(error.message).replace(/\.?\s*$/, '.')}${dropped}`,
        advice:
          error.filter === 'out-of-memory'
            ? 'Make it smaller, or destroy what is no longer needed first.'
            : 'Mend the first such error first: whatever uses an invalid object fails too.',
        browserMessage: error.message,
        frames: graph.frames,
      };
    }
  },
};
