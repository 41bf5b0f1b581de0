/** What a command declares, and the parsing of its arguments. */

import { parseArgs } from 'node:util';
import { InputError } from '../core/errors.ts';
import type { Verdict } from '../core/results/verification.ts';

export const Exit = { fine: 0, different: 1, badInput: 2, inconclusive: 3 } as const;

export function exitFor(verdict: Verdict): number {
  return verdict === 'identical' ? Exit.fine : verdict === 'different' ? Exit.different : Exit.inconclusive;
}

export interface Flag {
  readonly help: string;
  /** The name of its value in the help. A flag without one is a switch. */
  readonly value?: string;
  readonly short?: string;
}

export type Flags = { readonly [name: string]: Flag };

export interface Outcome {
  readonly status: number;
  readonly json: unknown;
  /** Each is made printable on its way out, so a line may hold a page's labels as they are. */
  readonly lines: readonly string[];
}

export interface Command {
  readonly summary: string;
  /** An operand in brackets is optional. */
  readonly operands: readonly string[];
  readonly flags: Flags;
  run(args: Arguments): Promise<Outcome>;
}

export interface Arguments {
  readonly operands: readonly string[];
  has(flag: string): boolean;
  /** The last value given. */
  text(flag: string): string | undefined;
  all(flag: string): readonly string[];
  count(flag: string, least: number, most?: number): number | undefined;
  number(flag: string): number | undefined;
  /** A count of bytes, or of KiB, MiB or GiB. */
  bytes(flag: string): number | undefined;
  choice<T extends string>(flag: string, choices: readonly T[]): T | undefined;
}

export function parseArguments(name: string, command: Command, argv: readonly string[]): Arguments {
  const flags = new Map(Object.entries(command.flags));
  const options = Object.fromEntries(
    [...flags].map(([flag, { value, short }]) => [
      flag,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  );
  const { tokens, positionals } = parseArgs({ args: [...argv], options, strict: false, tokens: true });
  const given = tokens.filter((token) => token.kind === 'option');
  for (const { name: flag, rawName, value, inlineValue } of given) {
    const declared = flags.get(flag);
    if (!declared) throw new InputError(`${name} has no flag ${rawName}. See \`passgraph ${name} --help\`.`);
    const lacksValue = value === undefined || (!inlineValue && value.startsWith('--'));
    if (declared.value && lacksValue) throw new InputError(`${rawName} needs a value: ${declared.value}.`);
    if (!declared.value && value !== undefined) throw new InputError(`${rawName} takes no value.`);
  }

  const required = command.operands.filter((operand) => !operand.startsWith('['));
  const missesOperand = positionals.length < required.length || positionals.length > command.operands.length;
  if (missesOperand && !given.some((token) => token.name === 'help')) {
    throw new InputError(`Usage: passgraph ${name} ${command.operands.join(' ')}. See \`passgraph ${name} --help\`.`);
  }

  const all = (flag: string) => given.filter((token) => token.name === flag).map(({ value }) => value ?? '');
  const read = <T>(flag: string, wanted: string, parse: (text: string) => T | undefined): T | undefined => {
    const text = all(flag).at(-1);
    const value = text === undefined ? undefined : parse(text);
    if (text !== undefined && value === undefined)
      throw new InputError(`--${flag} should be ${wanted}, not "${text}".`);
    return value;
  };
  return {
    operands: positionals,
    all,
    has: (flag) => all(flag).length > 0,
    text: (flag) => all(flag).at(-1),
    count: (flag, least, most = 1_000_000) =>
      read(flag, `a whole number from ${least} to ${most}`, (text) =>
        /^\d+$/.test(text) && least <= Number(text) && Number(text) <= most ? Number(text) : undefined,
      ),
    number: (flag) =>
      read(flag, 'a number that is not negative', (text) =>
        text.trim() !== '' && Number.isFinite(Number(text)) && Number(text) >= 0 ? Number(text) : undefined,
      ),
    bytes: (flag) =>
      read(flag, 'a size such as 1048576 or 64MiB', (text) => {
        const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:B|([KMG])iB)?$/.exec(text) ?? [];
        return amount === undefined
          ? undefined
          : Math.floor(Number(amount) * 1024 ** ['', 'K', 'M', 'G'].indexOf(unit));
      }),
    choice: (flag, choices) =>
      read(flag, `one of ${choices.join(', ')}`, (text) => choices.find((one) => one === text)),
  };
}
