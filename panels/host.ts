/** All that the panel knows of the world outside it. */

import type { CaptureRequest, GpuContext } from '../capture/agent/agent.ts';
import type { LiveError, LiveSwitches } from '../capture/serialize/switches.ts';
import type { Capture, SourceLocation } from '../core/capture/capture.ts';
import type { Picture } from '../core/results/verification.ts';
import type { Task } from '../core/task.ts';

export type { CaptureRequest, GpuContext };

/** Calls the listener with the current value and then with each change, until it is ended. */
export type Subscribe<T> = (listener: (value: T) => void) => () => void;

export interface Host {
  readonly theme: Subscribe<'light' | 'dark'>;
  /** Null in a viewer with no page attached. */
  readonly page: InspectedPage | null;
  /** Null where nothing can be stored, as in an exported HTML file. */
  readonly library: Library | null;
  /** Null where there is no Sources panel. */
  readonly openSource: ((location: SourceLocation) => void) | null;
  /** Null where the viewer cannot open in a tab of its own. */
  readonly openInTab: ((libraryId: number) => void) | null;
  /** The library entry to show at first, in a viewer that `openInTab` opened. */
  readonly initialEntry?: number | null;
  /** Starts the worker that does the panel's long work. */
  startWorker(): Worker;
  /** The script from which an HTML export is made. */
  viewerScript(): Promise<string>;
  mutedRules(site: string): Promise<readonly string[]>;
  setMutedRules(site: string, rules: readonly string[]): Promise<void>;
}

export interface SiteSettings {
  readonly enabled: boolean;
  readonly hookWorkers: boolean;
}

export interface PageState extends SiteSettings {
  /** The origin of the top frame. */
  readonly site: string;
  /** Why this page cannot be inspected at all, if so. */
  readonly unavailable: string | null;
  /** Empty until an enabled site has been reloaded. */
  readonly contexts: readonly GpuContext[];
}

export interface InspectedPage {
  readonly state: Subscribe<PageState>;
  configure(settings: Partial<SiteSettings>): Promise<void>;
  reload(): void;
  /** With `fromStart`, it reloads the page. */
  capture(request: CaptureRequest, task: Task): Promise<Capture>;
  setSwitches(context: string, switches: Partial<LiveSwitches>): Promise<void>;
  onLiveError(listener: (error: LiveError) => void): () => void;
}

export interface LibraryEntry {
  readonly id: number;
  readonly name: string;
  readonly notes: string;
  readonly site: string;
  readonly createdAt: string;
  readonly bytes: number;
  readonly thumbnail: Picture | null;
  readonly baseline: boolean;
}

export interface Library {
  /** Newest first. Changes made in other panels arrive too. */
  readonly entries: Subscribe<readonly LibraryEntry[]>;
  save(capture: Capture, name: string, task?: Task): Promise<LibraryEntry>;
  load(id: number, task?: Task): Promise<Capture>;
  update(id: number, changes: Partial<Pick<LibraryEntry, 'name' | 'notes' | 'thumbnail' | 'baseline'>>): Promise<void>;
  remove(id: number): Promise<void>;
}
