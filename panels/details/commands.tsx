import { useMemo, useState } from 'preact/hooks';
import type { Capture } from '../../core/capture/capture.ts';
import type { ComputeCommand, RenderCommand } from '../../core/capture/commands.ts';
import { findObject } from '../../core/capture/lookup.ts';
import { callsOf, commandOf } from '../../core/graph/calls.ts';
import type { Graph, Pass } from '../../core/graph/graph.ts';
import { Facts, Section } from '../widgets/blocks.tsx';
import { VirtualList } from '../widgets/virtual-list.tsx';
import { CallDetails } from './call.tsx';
import { describeArguments, describeFields, fieldsOf } from './wording.ts';

interface Row {
  readonly command: RenderCommand | ComputeCommand;
  readonly inBundle: boolean;
  /** The call that it is or leads up to. */
  readonly call: number;
}

const isCall = ({ op }: Row['command']) => op.startsWith('draw') || op.startsWith('dispatch');

function rowsOf(capture: Capture, commands: readonly Row['command'][]): Row[] {
  const rows: Row[] = [];
  let calls = 0;
  const add = (command: Row['command'], inBundle: boolean) =>
    rows.push({ command, inBundle, call: isCall(command) ? calls++ : calls });
  for (const command of commands) {
    add(command, false);
    for (const id of command.op === 'executeBundles' ? command.bundles : []) {
      const bundle = findObject(capture, id);
      if (bundle?.type === 'bundle') for (const inner of bundle.commands) add(inner, true);
    }
  }
  return rows;
}

/** A dispatch's own commands are those since the dispatch before it. */
function ownCommands(commands: readonly Row['command'][], dispatch: number | undefined) {
  if (dispatch === undefined) return commands;
  return commands.slice(commands.slice(0, dispatch).findLastIndex(isCall) + 1, dispatch + 1);
}

interface CommandsProps {
  capture: Capture;
  graph: Graph;
  pass: Pass;
}

function PassCommands({ capture, graph, pass, commands }: CommandsProps & { commands: readonly Row['command'][] }) {
  const calls = useMemo(() => callsOf(capture, pass), [pass]);
  const rows = useMemo(() => rowsOf(capture, ownCommands(commands, pass.origin?.dispatch)), [pass]);
  const [choice, choose] = useState<{ pass: Pass; row: number } | null>(null);
  const chosen = choice?.pass === pass ? choice.row : rows.findIndex(({ command }) => isCall(command));
  const nth = Math.min(rows[chosen]?.call ?? 0, calls.length - 1);
  const row = (index: number) => {
    const { command, inBundle } = rows[index]!;
    return (
      <code class={inBundle ? 'ellipsis details-in-bundle' : 'ellipsis'} title={describeFields(capture, command)}>
        {isCall(command) ? <b>{command.op}</b> : command.op}
        <span class="dim">({describeArguments(capture, command)})</span>
      </code>
    );
  };
  return (
    <>
      <Section title="Commands" note={calls.length > 1 ? `draw ${nth + 1} of ${calls.length}` : rows.length}>
        {rows.length === 0 ? (
          <p class="dim">It has none: it only loads, clears and stores its attachments.</p>
        ) : (
          <div class="details-commands">
            <VirtualList
              label="Commands"
              count={rows.length}
              row={row}
              maxHeight={160}
              selected={chosen}
              onSelect={(index) => choose({ pass, row: index })}
            />
          </div>
        )}
      </Section>
      {calls[nth] && <CallDetails capture={capture} graph={graph} pass={pass.id} call={calls[nth]} />}
    </>
  );
}

/** What the page encoded for a pass. Choosing a draw shows the state that it runs in. */
export function Commands(props: CommandsProps) {
  const command = commandOf(props.capture, props.pass);
  if (!command) return null;
  if ('commands' in command) return <PassCommands {...props} commands={command.commands} />;
  return (
    <Section title="Command" note={command.op}>
      <Facts facts={fieldsOf(props.capture, command)} />
    </Section>
  );
}
