/** Finds compute work and transfers that pay on a queue of their own. */

import { formatMs, quoted } from '../text.ts';
import { acrossFrames, type Chain } from './chains.ts';
import { whyUnfit } from './moves.ts';
import type { Decision, QueueId } from './plan.ts';
import { LEAST_GAIN_MS, type Search, trialsFor } from './queue-search.ts';
import { closureOf } from './reachability.ts';
import { firstOf, type StepId } from './schedule.ts';
import { simulate } from './simulate.ts';
import { CONTENTION, FENCE_MS, LEAST_ASYNC_MS } from './targets.ts';

/** How many steps to either side of a chain are looked at for work that it could overlap. */
const HORIZON = 96;

/** The same chain in each frame. */
interface Move {
  readonly chains: readonly Chain[];
  readonly queue: QueueId;
  readonly gain: number;
  readonly partner: StepId;
}

export function findOverlaps(search: Search) {
  const { graph, schedule, workload, settled } = search;
  const { queues } = workload.target;
  const decisions: Decision[] = [];
  const decide = (chains: readonly Chain[], reason: string) => {
    for (const { steps } of chains) {
      for (const id of steps) decisions.push({ phase: 'queues', pass: firstOf(schedule.steps[id]!).id, reason });
    }
  };

  const queueFor = ({ head }: Chain) =>
    queues.findIndex(({ kind }) => kind === (head.kind === 'compute' ? 'compute' : 'copy'));
  const candidates = search.chains.filter((chain) => {
    if (settled[chain.steps[0]!]) return false;
    const why =
      chain.ms < LEAST_ASYNC_MS
        ? `${formatMs(chain.ms)} is below the fence cost`
        : whyUnfit(graph, chain.head, queues[queueFor(chain)]!);
    if (why) decide([chain], `stays on graphics: ${why}`);
    return !why;
  });

  const reaches = closureOf(schedule.needs, 2 * HORIZON);
  const away = search.queueOf.slice();
  const moves: Move[] = [];
  for (const chains of acrossFrames(candidates)) {
    const estimates = chains.map((chain) => estimateGain(search, chain, reaches, away));
    const partner = estimates.find((each) => each.partner >= 0)?.partner;
    const gain = estimates.reduce((sum, each) => sum + each.gain, 0);
    if (partner === undefined) {
      decide(chains, 'stays on graphics: all work near it must run before it or after it');
    } else if (gain <= 0) {
      decide(
        chains,
        `stays on graphics: overlapping ${describe(search, chains[0]!, partner)} gains less than a fence costs`,
      );
    } else {
      moves.push({ chains, queue: queueFor(chains[0]!), gain, partner });
      for (const { steps } of chains) for (const id of steps) away[id] = 1;
    }
  }

  // A move stands only if the simulator agrees, which is why `auto` is never slower than `off`.
  moves.sort((a, b) => b.gain - a.gain);
  let { queueOf } = search;
  let best = moves.length > 0 ? simulate(workload, queueOf).ms : 0;
  const perTrial = Math.ceil(moves.length / trialsFor(schedule));
  for (let at = 0; at < moves.length; at += perTrial) {
    const tried = moves.slice(at, at + perTrial);
    const trial = queueOf.slice();
    for (const { chains, queue } of tried) for (const { steps } of chains) for (const id of steps) trial[id] = queue;
    const { ms } = simulate(workload, trial);
    const pays = ms < best - LEAST_GAIN_MS;
    for (const { chains, queue, partner } of tried) {
      const { name } = queues[queue]!;
      const reason = pays
        ? `runs on ${name}: it can overlap ${describe(search, chains[0]!, partner)}`
        : `stays on graphics: the frame models no faster with it on ${name}`;
      decide(chains, reason);
    }
    if (pays) [best, queueOf] = [ms, trial];
  }
  return { queueOf, tail: [], decisions };
}

/** The time that a chain could hide behind graphics work that neither feeds it nor needs it. Unlike work hides more. */
function estimateGain(
  { workload: { jobs } }: Search,
  { steps, ms }: Chain,
  reaches: (from: StepId, to: StepId) => boolean,
  away: Uint8Array,
): { gain: number; partner: StepId } {
  const [first, last] = [steps[0]!, steps.at(-1)!];
  const { bound } = jobs[first]!;
  let [like, unlike, partner, partnerGain] = [0, 0, -1, -1];
  const consider = (id: StepId) => {
    const job = jobs[id]!;
    if (job.bound === bound) like += job.ms;
    else unlike += job.ms;
    const gain = Math.min(ms, job.ms) * (1 - CONTENTION[job.bound === bound ? 'like' : 'unlike']);
    if (gain <= partnerGain) return;
    partner = id;
    partnerGain = gain;
  };

  // The graphics queue keeps its order, so only the work between the chain's last input and first reader counts.
  for (let id = first - 1; id >= Math.max(0, first - HORIZON) && unlike < ms; id--) {
    if (away[id]) continue;
    if (reaches(id, first)) break;
    consider(id);
  }
  for (let id = last + 1; id < Math.min(jobs.length, last + HORIZON) && unlike < ms; id++) {
    if (away[id]) continue;
    if (reaches(last, id)) break;
    consider(id);
  }
  const beside = Math.min(ms, unlike);
  const saved = beside * (1 - CONTENTION.unlike) + Math.min(ms - beside, like) * (1 - CONTENTION.like);
  return { gain: saved - FENCE_MS, partner };
}

function describe({ schedule, workload: { jobs } }: Search, { steps }: Chain, partner: StepId): string {
  const [mine, theirs] = [jobs[steps[0]!]!.bound, jobs[partner]!.bound];
  const bounds = mine === theirs ? `both bound by ${mine}` : `bound by ${theirs}, while it is bound by ${mine}`;
  return `${quoted(firstOf(schedule.steps[partner]!))} (${bounds})`;
}
