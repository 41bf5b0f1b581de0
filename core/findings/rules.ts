import type { Rule } from './rule.ts';
import { deadPass } from './rules/dead-pass.ts';
import { excessSubmits } from './rules/excess-submits.ts';
import { fullscreenMsaa } from './rules/fullscreen-msaa.ts';
import { mergeablePasses } from './rules/mergeable-passes.ts';
import { missingClear } from './rules/missing-clear.ts';
import { needlessLoad } from './rules/needless-load.ts';
import { needlessResolve } from './rules/needless-resolve.ts';
import { needlessStore } from './rules/needless-store.ts';
import { neverWritten } from './rules/never-written.ts';
import { nonFinite } from './rules/non-finite.ts';
import { overtakenWrite } from './rules/overtaken-write.ts';
import { perFrameCreation } from './rules/per-frame-creation.ts';
import { poolableTargets } from './rules/poolable-targets.ts';
import { readAfterDiscard } from './rules/read-after-discard.ts';
import { staleResource } from './rules/stale-resource.ts';
import { tilerBubble } from './rules/tiler-bubble.ts';
import { unchangedUpload } from './rules/unchanged-upload.ts';
import { usageConflict } from './rules/usage-conflict.ts';
import { validationError } from './rules/validation-error.ts';

/** Bugs, then waste. A new rule is one file in rules/ and one name here. */
export const RULES: readonly Rule[] = [
  overtakenWrite,
  readAfterDiscard,
  neverWritten,
  missingClear,
  staleResource,
  usageConflict,
  validationError,
  nonFinite,
  deadPass,
  needlessStore,
  needlessLoad,
  needlessResolve,
  mergeablePasses,
  poolableTargets,
  fullscreenMsaa,
  unchangedUpload,
  perFrameCreation,
  excessSubmits,
  tilerBubble,
];
