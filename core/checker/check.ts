/**
 * Proves a plan sound from the accesses and the plan alone. It shares no code with the compiler,
 * and reads neither the graph's edges nor the plan's, so that one mistake cannot hide in both.
 */

import type { Plan } from '../compiler/plan.ts';
import type { Graph } from '../graph/graph.ts';
import { checkContents } from './contents.ts';
import { checkHazards } from './hazards.ts';
import { checkMemory } from './memory.ts';
import { checkMerges } from './merges.ts';
import { readSchedule } from './schedule.ts';
import { checkStates } from './states.ts';
import { checkStructure } from './structure.ts';
import { collectViolations, type Violation } from './violation.ts';

export type { Violation };

/** Empty where the plan is sound on every interleaving of its queues. */
export function checkPlan(graph: Graph, plan: Plan): Violation[] {
  const { fault, violations } = collectViolations(graph);
  checkStructure(graph, plan, fault);
  const schedule = violations().length === 0 ? readSchedule(graph, plan, fault) : null;
  if (schedule) {
    checkHazards(graph, plan, schedule, fault);
    checkContents(graph, plan, fault);
    checkMerges(graph, plan, fault);
    checkMemory(graph, plan, schedule, fault);
    checkStates(graph, plan, schedule, fault);
  }
  return violations();
}
