import type { Graph, PassId, ResourceId } from '../graph/graph.ts';

export type CheckName = 'order' | 'deadlock' | 'hazard' | 'contents' | 'merge' | 'memory' | 'barrier';

/** One way in which a plan is unsound. The message names the passes and the resource. */
export interface Violation {
  readonly check: CheckName;
  readonly message: string;
  readonly passes: readonly PassId[];
  readonly resources: readonly ResourceId[];
}

type Subject = { readonly pass: PassId } | { readonly resource: ResourceId } | string | number;

/** A template tag: `fault('hazard')\`${{ pass }} races\`` reports a violation and spells out the labels. */
export type Fault = (check: CheckName) => (words: TemplateStringsArray, ...subjects: readonly Subject[]) => void;

/** One cause shows up in many places, so the first few say all that there is to say. */
const MOST_VIOLATIONS = 100;

export function collectViolations(graph: Graph): { fault: Fault; violations: () => Violation[] } {
  const found = new Map<string, Violation>();
  const spell = (subject: Subject | undefined = '') => {
    if (typeof subject !== 'object') return String(subject);
    if ('pass' in subject) return `"${graph.passes[subject.pass]?.label ?? '?'}" (pass ${subject.pass})`;
    return `"${graph.resources[subject.resource]?.label ?? `resource ${subject.resource}`}"`;
  };
  const fault: Fault =
    (check) =>
    (words, ...subjects) => {
      if (found.size >= MOST_VIOLATIONS) return;
      const message = words.map((text, index) => text + spell(subjects[index])).join('');
      const named = subjects.filter((subject) => typeof subject === 'object');
      const passes = named.flatMap((subject) => ('pass' in subject ? subject.pass : []));
      const resources = named.flatMap((subject) => ('resource' in subject ? subject.resource : []));
      found.set(message, { check, message, passes, resources });
    };
  return { fault, violations: () => [...found.values()] };
}
