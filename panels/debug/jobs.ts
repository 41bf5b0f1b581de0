import type { Jobs } from '../worker/workspace.ts';

export const jobs = {} satisfies Jobs;
