/** The library: everything from a capture file to a checked plan and its findings. It needs no GPU and no DOM. */

export type * from './capture/capture.ts';
export type * from './capture/commands.ts';
export type * from './capture/objects.ts';
export type * from './compiler/plan.ts';
export type * from './findings/finding.ts';
export type * from './graph/graph.ts';
export type * from './results/verification.ts';
export type * from './task.ts';

export { checkPlan, type Violation } from './checker/check.ts';
export { createPlanCache, type PlanCache } from './compiler/cache.ts';
export { compile } from './compiler/compile.ts';
export { DEFAULT_OPTIONS, type AsyncMode, type CompileOptions, type TargetName } from './compiler/options.ts';
export { reachabilityOf, type Reachability } from './compiler/reachability.ts';
export { diffCaptures, type DiffOptions } from './diff/diff.ts';
export type { Diff } from './diff/difference.ts';
export { InputError } from './errors.ts';
export { toDot } from './exports/dot.ts';
export { toTrace } from './exports/trace.ts';
export { findAll, type FindInput } from './findings/find.ts';
export { graphFromJson, graphToJson } from './graph/json.ts';
export { reconstruct } from './graph/reconstruct.ts';
export { readCapture, type CaptureSource } from './pgcap/read.ts';
export { writeCapture } from './pgcap/write.ts';
export { analysisOf, type Analysis } from './results/analysis.ts';
