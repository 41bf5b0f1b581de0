#!/usr/bin/env node
import { InputError, messageOf } from '../core/errors.ts';
import { firstLine } from '../core/text.ts';
import { version } from '../package.json';
import { Exit, parseArguments, type Command, type Flags } from './command.ts';
import { analyze } from './commands/analyze.ts';
import { capture } from './commands/capture.ts';
import { debug } from './commands/debug.ts';
import { diff } from './commands/diff.ts';
import { exportFile } from './commands/export.ts';
import { open } from './commands/open.ts';
import { verify } from './commands/verify.ts';
import { note, printJson, printLines, table } from './terminal.ts';

const COMMANDS = new Map<string, Command>(
  Object.entries({ open, capture, analyze, verify, debug, diff, export: exportFile }),
);

const COMMON_FLAGS: Flags = {
  json: { help: 'print one JSON document and nothing else' },
  help: { short: 'h', help: 'print this' },
};

function overview(): string[] {
  return [
    'Passgraph captures, compiles, verifies and compares the frames of WebGPU pages.',
    '',
    ...table(
      [...COMMANDS].map(([name, { operands, summary }]) => [`passgraph ${name} ${operands.join(' ')}`, summary]),
    ),
    '',
    'Each command has --help and --json.',
    'Exit status: 0 fine, 1 different or over a limit, 2 bad input or environment, 3 unstable or incomplete.',
  ];
}

function help(name: string, { operands, summary, flags }: Command): string[] {
  const rows = Object.entries(flags).map(([flag, { short, value = '', help }]) => [
    `${short ? `-${short}, ` : ''}--${flag} ${value}`,
    help,
  ]);
  return [`passgraph ${name} ${operands.join(' ')}: ${summary}`, '', ...table(rows)];
}

async function main(argv: readonly string[]): Promise<number> {
  // `--json` may stand before the command as well as after it.
  const at = argv.findIndex((word) => word !== '--json');
  const name = argv[at];
  const known = `The commands are ${[...COMMANDS.keys()].join(', ')}. See \`passgraph --help\`.`;
  if (name === undefined) throw new InputError(`No command was given. ${known}`);
  const wantsVersion = name === '--version' || name === '-v';
  if (wantsVersion || ['--help', '-h', 'help'].includes(name)) {
    printLines(wantsVersion ? [version] : overview());
    return Exit.fine;
  }
  const found = COMMANDS.get(name);
  if (!found) throw new InputError(`"${name}" is not a command. ${known}`);

  const command = { ...found, flags: { ...found.flags, ...COMMON_FLAGS } };
  const args = parseArguments(name, command, argv.toSpliced(at, 1));
  if (args.has('help')) {
    printLines(help(name, command));
    return Exit.fine;
  }
  const { status, json, lines } = await command.run(args);
  if (args.has('json')) printJson(json);
  else printLines(lines);
  return status;
}

function fail(error: unknown): number {
  if (process.env.PASSGRAPH_DEBUG) console.error(error);
  const message = messageOf(error);
  note(
    `passgraph: ${error instanceof InputError ? message.replace(/\s*\n\s*/g, ' ') : `Unexpected failure: ${firstLine(message)}`}`,
  );
  return Exit.badInput;
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => {});
process.on('uncaughtException', (error) => process.exit(fail(error)));
const status = await main(process.argv.slice(2)).catch(fail);
// A browser left open by a failure would keep the process alive. Playwright ends it on exit.
process.stdout.write('', () => process.exit(status));
