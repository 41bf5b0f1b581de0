import type { CompileOptions } from '../core/compiler/options.ts';

/** The options that can apply to another capture. The others name passes and resources of one. */
export function lasting(options: CompileOptions): CompileOptions {
  return { ...options, passFlags: {}, resourceFlags: {}, forceCull: [], times: {} };
}
