import { readFile } from 'node:fs/promises';
import { InputError } from '../../core/errors.ts';
import { toDot } from '../../core/exports/dot.ts';
import { toHtml } from '../../core/exports/html.ts';
import { toTrace } from '../../core/exports/trace.ts';
import { graphToJson } from '../../core/graph/json.ts';
import { formatBytes } from '../../core/text.ts';
import { Exit, type Command } from '../command.ts';
import { checkWritable, saveFile, shipped } from '../files.ts';
import { openSubject, SUBJECT_FLAGS, type Subject } from '../subject.ts';

const EXPORTERS = {
  graph: ({ graph }) => graphToJson(graph),
  dot: ({ graph, plan }) => toDot(graph, plan),
  trace: ({ graph, plan }) => toTrace(graph, plan),
  async html({ capture }) {
    if (!capture) throw new InputError('An HTML export replays the frame, so it needs a capture and not a graph.');
    return toHtml(capture, await readFile(shipped('viewer.js'), 'utf8'));
  },
} satisfies Record<string, (subject: Subject) => string | Promise<Blob>>;

const FORMATS = Object.keys(EXPORTERS) as (keyof typeof EXPORTERS)[];

export const exportFile: Command = {
  summary: 'write the graph as JSON or DOT, the timeline as a trace, or a viewer as one HTML file',
  operands: ['F'],
  flags: {
    format: { value: FORMATS.join('|'), help: 'what to write' },
    output: { short: 'o', value: 'OUT', help: 'the file to write' },
    ...SUBJECT_FLAGS,
  },

  async run(args) {
    const [format, output] = [args.choice('format', FORMATS), args.text('output')];
    if (!format) throw new InputError(`export needs --format ${FORMATS.join('|')}.`);
    if (!output) throw new InputError('export needs a file to write: -o OUT.');
    await checkWritable(output, args.operands);
    await using subject = await openSubject(args);
    const bytes = await saveFile(output, new Blob([await EXPORTERS[format](subject)]).stream());
    const warning = format === 'html' ? " It holds the page's shaders and textures." : '';
    return {
      status: Exit.fine,
      json: { file: output, format, bytes },
      lines: [`Wrote ${output} (${formatBytes(bytes)}).${warning}`],
    };
  },
};
