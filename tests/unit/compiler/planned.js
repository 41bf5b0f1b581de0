import { expect } from 'vitest';
import { checkPlan } from '../../../core/checker/check.ts';
import { compile } from '../../../core/compiler/compile.ts';
import { idsOf, labelsOf } from '../../support/graphs.js';

/** Compiles a graph, has the checker accept the plan, and lets a test ask about it by label. */
export function planned(graph, options) {
  const plan = compile(graph, options);
  expect(checkPlan(graph, plan)).toEqual([]);
  const id = idsOf(graph);
  const reasons = (subject, label, phase) =>
    plan.decisions
      .filter((decision) => decision.phase === phase && decision[subject] === id[label])
      .map(({ reason }) => reason)
      .join('; ');
  return {
    plan,
    id,
    order: labelsOf(graph, plan.order),
    fences: plan.fences.map(({ signal, wait }) => labelsOf(graph, [signal, wait]).join(' > ')),
    queue: (label) => plan.queues[plan.queueOf[id[label]]].name,
    why: (pass, phase) => reasons('pass', pass, phase),
    whyResource: (resource, phase) => reasons('resource', resource, phase),
  };
}
