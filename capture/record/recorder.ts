import type { Capture } from '../../core/capture/capture.ts';
import type { Task } from '../../core/task.ts';

export interface CaptureOptions {
  /** Frames in the window. */
  readonly frames: number;
  /** Frames in the watch. */
  readonly watch: number;
  /** Frames that pass before the window. A page that stops drawing sooner is still captured. */
  readonly skip: number;
  /** How long to wait for the first GPU work. `Infinity` arms the capture until it is cancelled. */
  readonly timeoutMs: number;
  /** How long the page may do nothing before it counts as stopped. */
  readonly quietMs?: number;
  /** Whether to fetch the page's scripts and source maps, to put call sites in its sources. */
  readonly sourceMaps?: boolean;
}

/** What one window or worker has done with the GPU so far. */
export interface GpuActivity {
  readonly webgpuAvailable: boolean;
  readonly usesWebgl: boolean;
  readonly devices: number;
  readonly submits: number;
}

/** The hooks of one window or worker. */
export interface Recorder {
  activity(): GpuActivity;
  /** Starts at once, so a call made before the page's scripts run captures from page load. */
  capture(options?: Partial<CaptureOptions>, task?: Task): Promise<Capture>;
  /** Ends a frame. After the first call, only these calls do. */
  markFrame(): void;
  /** Ends the capture under way with the frames that it has, as if the page had stopped. */
  finish(): void;
}
