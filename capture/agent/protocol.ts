/** How an agent is used from afar: a worker's by its parent, and a window's by the panel. */

import type { Progress } from '../../core/task.ts';
import type { LiveError, LiveSwitches } from '../serialize/switches.ts';
import type { CaptureRequest, GpuContext } from './agent.ts';

/** `id` names a capture from its request to its last chunk. */
export type AgentRequest =
  | { readonly type: 'list' }
  | { readonly type: 'set-switches'; readonly context: string; readonly switches: Partial<LiveSwitches> }
  // JSON cannot carry an infinite timeout, so `armed` stands for it.
  | { readonly type: 'capture'; readonly id: number; readonly request: CaptureRequest; readonly armed: boolean }
  | { readonly type: 'read'; readonly id: number }
  | { readonly type: 'end'; readonly id: number }
  | { readonly type: 'close' };

export type AgentReply =
  | { readonly type: 'contexts'; readonly contexts: readonly GpuContext[] }
  | { readonly type: 'live-error'; readonly error: LiveError }
  | { readonly type: 'progress'; readonly id: number; readonly progress: Progress }
  | { readonly type: 'failed'; readonly id: number; readonly message: string }
  // The sizes of the capture's JSON and then of each blob. Chunks bring their bytes, end to end.
  | { readonly type: 'captured'; readonly id: number; readonly sizes: readonly number[] }
  | { readonly type: 'chunk'; readonly id: number; readonly bytes: Uint8Array }
  // The worker closed itself.
  | { readonly type: 'closed' };
