import { compile } from '../../core/compiler/compile.ts';
import type { CompileOptions } from '../../core/compiler/options.ts';
import type { Jobs } from '../worker/workspace.ts';
import { describeChange } from './figures.ts';
import { SWITCH_NAMES, type SwitchName } from './switches.ts';

export type Contributions = { readonly [Name in SwitchName | 'async' | 'placement']?: string };

export const jobs = {
  /** What each switch does when it is on, with all the others as they are. */
  async contributions({ graph, plan }, _: void, task): Promise<Contributions> {
    const { options } = plan;
    const pairs: [keyof Contributions, off: Partial<CompileOptions>, on: Partial<CompileOptions>][] = [
      ['async', { async: 'off' }, { async: options.async === 'off' ? 'auto' : options.async }],
      ['placement', { placement: 'best-fit' }, { placement: 'buckets' }],
    ];
    for (const name of SWITCH_NAMES) pairs.push([name, { [name]: false }, { [name]: true }]);

    const planWith = (name: keyof Contributions, changes: Partial<CompileOptions>) =>
      changes[name] === options[name] ? plan : compile(graph, { ...options, ...changes });
    const contributions: { -readonly [Name in keyof Contributions]: string } = {};
    for (const [name, off, on] of pairs) {
      // A switch that the user flips meanwhile must not wait for all of these.
      await new Promise((resolve) => setTimeout(resolve));
      task.signal?.throwIfAborted();
      contributions[name] = describeChange(planWith(name, off), planWith(name, on));
    }
    return contributions;
  },
} satisfies Jobs;
