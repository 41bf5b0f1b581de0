import type { Capture } from '../../core/capture/capture.ts';
import type { Task } from '../../core/task.ts';
import type { CaptureOptions, GpuActivity } from '../record/recorder.ts';
import type { LiveError, LiveSwitches } from '../serialize/switches.ts';

/** A hooked window or worker. */
export interface GpuContext {
  readonly id: string;
  readonly kind: Capture['meta']['context'];
  readonly url: string;
  readonly activity: GpuActivity;
  readonly switches: LiveSwitches;
  /** Sentences for the user on GPU work that the hooks may miss here, such as that of a worker left unhooked. */
  readonly notes?: readonly string[];
}

export interface CaptureRequest extends Partial<CaptureOptions> {
  /** Where absent, the context that submits. */
  readonly context?: string;
  /** Captures from the first frame. An agent must be asked before the page's scripts reach the GPU. */
  readonly fromStart?: boolean;
}

/** Speaks for some contexts: one alone, a window with its workers, or all the frames of a tab. */
export interface Agent {
  contexts(): Promise<readonly GpuContext[]>;
  capture(request?: CaptureRequest, task?: Task): Promise<Capture>;
  setSwitches(context: string, switches: Partial<LiveSwitches>): Promise<void>;
  /** Gives a function that ends the subscription. */
  onLiveError(listener: (error: LiveError) => void): () => void;
}

export interface AgentSettings {
  readonly hookWorkers?: boolean;
  /** A capture from page load is on its way, so the page's first `requestAdapter` waits for it. */
  readonly awaitCapture?: boolean;
  /** Set in a hooked worker, which starts from a blob that loads the page's script. */
  readonly worker?: WorkerScript;
}

export interface WorkerScript {
  readonly url: string;
  readonly isModule: boolean;
}

/** Where a hooked window or worker keeps its agent. */
export const AGENT_KEY = Symbol.for('passgraph.agent');
