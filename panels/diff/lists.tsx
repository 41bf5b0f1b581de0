import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type {
  ChangedPass,
  Diff,
  DifferingOutput,
  Divergence,
  PassEntry,
  ShaderLine,
} from '../../core/diff/difference.ts';
import { describeExtent, namesItsTarget } from '../../core/diff/report.ts';
import { plural } from '../../core/text.ts';
import { Section } from '../widgets/blocks.tsx';
import { Button } from '../widgets/controls.tsx';
import { PassLink } from '../widgets/links.tsx';
import { Badge, Mark } from '../widgets/marks.tsx';
import type { Shown } from './images.tsx';

export interface Viewing {
  readonly shown: Shown | null;
  readonly show: (shown: Shown) => void;
}

const PAGE = 30;
const SHOWN_CAUSES = 5;

/** Sets what stands in backticks as code. It all stays text. */
export function Prose({ text }: { text: string }) {
  return <>{text.split('`').map((part, index) => (index % 2 === 1 ? <code>{part}</code> : part))}</>;
}

function Paged<T>({
  items,
  first = PAGE,
  children,
}: {
  items: readonly T[];
  first?: number;
  children: (item: T) => ComponentChildren;
}) {
  const [limit, setLimit] = useState(first);
  return (
    <ul class="diff-list">
      {items.slice(0, limit).map((item) => (
        <li>{children(item)}</li>
      ))}
      {items.length > limit && (
        <li>
          <button type="button" class="link" onClick={() => setLimit(limit + 4 * PAGE)}>
            {items.length - limit} more
          </button>
        </li>
      )}
    </ul>
  );
}

/** Only the passes of the open capture can be selected. */
function PassName({ entry }: { entry: PassEntry }) {
  return entry.b === null ? <bdi>{entry.label}</bdi> : <PassLink pass={entry.b} />;
}

export function shownOf(output: DifferingOutput): Shown | null {
  const { label, resource, images } = output;
  return images ? { title: namesItsTarget(output) ? label : `${resource} after ${label}`, images } : null;
}

function ViewButton({ target, shown, show }: Viewing & { target: Shown | null }) {
  if (!target) return null;
  const pressed = shown?.images === target.images;
  return <Button icon="texture" title={`Show ${target.title}`} pressed={pressed} onClick={() => show(target)} />;
}

function OutputRow({ output, ...viewing }: Viewing & { output: DifferingOutput }) {
  return (
    <div class="diff-output">
      <div class="fill">
        <PassName entry={output} />
        {!namesItsTarget(output) && (
          <>
            {' '}
            <span class="dim">→</span> <bdi>{output.resource}</bdi>
          </>
        )}
        {output.extent && <div class="dim">{describeExtent(output.extent)}</div>}
        {output.extent?.examples?.map((text) => (
          <div class="dim">
            <Prose text={text} />
          </div>
        ))}
      </div>
      <ViewButton target={shownOf(output)} {...viewing} />
    </div>
  );
}

function DivergenceCard({ divergence, first, ...viewing }: Viewing & { divergence: Divergence; first: boolean }) {
  const { causes, consequences } = divergence;
  return (
    <article class="diff-divergence" aria-label={first ? 'First divergence' : 'Later divergence'}>
      {first && <Badge tone="error">first divergence</Badge>}
      <OutputRow output={divergence} {...viewing} />
      <div class="diff-causes">
        <Paged items={causes} first={SHOWN_CAUSES}>
          {(text) => <Prose text={text} />}
        </Paged>
      </div>
      {consequences.length > 0 && (
        <details>
          <summary class="dim">Follows into {plural(consequences.length, 'later pass')}</summary>
          <Paged items={consequences}>{(output) => <OutputRow output={output} {...viewing} />}</Paged>
        </details>
      )}
    </article>
  );
}

function ShaderLines({ lines }: { lines: readonly ShaderLine[] }) {
  return (
    <pre class="diff-code">
      {lines.map(({ mark, line, text }) => (
        <div data-mark={mark}>
          <span class="dim">
            {String(line).padStart(4)} {mark}{' '}
          </span>
          <span>{text}</span>
        </div>
      ))}
    </pre>
  );
}

function Changed({ passes }: { passes: readonly ChangedPass[] }) {
  return (
    <Paged items={passes}>
      {(entry) => (
        <>
          <PassName entry={entry} />
          <div class="diff-causes">
            <Paged items={entry.changes} first={SHOWN_CAUSES}>
              {({ text, lines }) => (
                <>
                  <Prose text={text} />
                  {lines && <ShaderLines lines={lines} />}
                </>
              )}
            </Paged>
          </div>
        </>
      )}
    </Paged>
  );
}

function Counted(props: {
  title: string;
  items: readonly unknown[];
  measured?: boolean;
  closed?: boolean;
  children: ComponentChildren;
}) {
  const { title, items, measured, ...rest } = props;
  if (items.length === 0) return null;
  return (
    <Section
      title={title}
      note={
        <>
          {items.length} {measured && <Mark basis="measured" />}
        </>
      }
      {...rest}
    />
  );
}

export function Lists({ diff, ...viewing }: Viewing & { diff: Diff }) {
  const { divergences, addedPasses, removedPasses, changed, harmless, unstable, outputs, frames } = diff;
  const lone = (passes: readonly PassEntry[]) => (
    <Paged items={passes}>
      {(entry) => (
        <>
          <PassName entry={entry} />
          {entry.frames.length < frames.length && <span class="dim"> only in frame {entry.frames.join(', ')}</span>}
        </>
      )}
    </Paged>
  );
  return (
    <>
      <Counted title="Divergences" items={divergences} measured>
        <Paged items={divergences} first={8}>
          {(divergence) => (
            <DivergenceCard divergence={divergence} first={divergence === divergences[0]} {...viewing} />
          )}
        </Paged>
      </Counted>
      <Counted title="Added passes" items={addedPasses}>
        {lone(addedPasses)}
      </Counted>
      <Counted title="Removed passes" items={removedPasses}>
        {lone(removedPasses)}
      </Counted>
      <Counted title="Changed passes" items={changed}>
        <Changed passes={changed} />
      </Counted>
      <Counted title="Different on each replay" items={unstable} measured>
        <Paged items={unstable}>{(output) => <OutputRow output={output} {...viewing} />}</Paged>
      </Counted>
      <Counted title="Changed with no effect" items={harmless} closed>
        <Changed passes={harmless} />
      </Counted>
      <Counted title="Outputs" items={outputs} measured>
        <Paged items={outputs} first={8}>
          {({ name, frame, extent, differs, images }) => (
            <div class="diff-output">
              <div class="fill">
                <bdi>{name}</bdi>, frame {frames[frame]!.b}{' '}
                <span class="dim">{extent ? describeExtent(extent) : differs ? 'differs' : 'equal'}</span>
              </div>
              <ViewButton
                target={images ? { title: `${name}, frame ${frames[frame]!.b}`, images } : null}
                {...viewing}
              />
            </div>
          )}
        </Paged>
      </Counted>
    </>
  );
}
