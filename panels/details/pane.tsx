import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ResourceDetails } from '../resource/details.tsx';
import { Boundary } from '../shell/boundary.tsx';
import { selection, type Selection } from '../state/selection.ts';
import { addStyles } from '../styles.ts';
import type { PlanProps } from '../view.ts';
import { Button, Toolbar } from '../widgets/controls.tsx';
import { Icon } from '../widgets/icon.tsx';
import css from './details.css?inline';
import { EdgeReasons } from './edges.tsx';
import { PassDetails } from './pass.tsx';

addStyles(css);

const LONGEST_TRAIL = 50;

/** Gives a way back through what was selected since the pane opened, or null at the start. */
function useTrail(selected: Selection): (() => void) | null {
  const trail = useRef<Selection[]>([]);
  if (trail.current.at(-1) !== selected) trail.current = [...trail.current, selected].slice(-LONGEST_TRAIL);
  if (trail.current.length < 2) return null;
  return () => {
    trail.current.pop();
    selection.value = trail.current.at(-1)!;
  };
}

function Body({ selected, ...frame }: PlanProps & { selected: Selection }) {
  switch (selected.kind) {
    case 'pass':
      return <PassDetails {...frame} pass={selected.pass} />;
    case 'resource':
      return (
        <ResourceDetails
          {...frame}
          key={selected.resource}
          resource={selected.resource}
          afterPass={selected.afterPass}
        />
      );
    case 'edges':
      return (
        <div class="padded">
          <EdgeReasons {...frame} edges={selected.edges} />
        </div>
      );
  }
}

/** Says all that is known of whatever is selected. Sections stay open or closed from one pass to the next. */
export function DetailsPane({ selected, share, ...frame }: PlanProps & { selected: Selection; share: number }) {
  const { passes, resources } = frame.graph;
  const [wide, setWide] = useState(false);
  const body = useRef<HTMLDivElement>(null);
  const back = useTrail(selected);
  const hadFocus = body.current?.parentElement!.contains(document.activeElement);
  // A link that leads elsewhere is gone with its page, and the keyboard would start again from the top.
  useLayoutEffect(() => {
    if (hadFocus && document.activeElement === document.body) body.current!.focus();
  });
  const subject =
    selected.kind === 'pass'
      ? passes[selected.pass]
      : selected.kind === 'resource'
        ? resources[selected.resource]
        : null;
  return (
    <aside
      class="details"
      aria-label="Details"
      style={{ flex: `0 0 ${wide ? 'calc(100% - 1px)' : `${share * 100}%`}` }}
    >
      <Toolbar label="Selection">
        {subject && <Icon name={subject.kind} />}
        <h2 class="ellipsis fill" title={subject?.label}>
          {subject?.label ?? 'Why this edge exists'}
        </h2>
        {back && <Button icon="left" title="Back to the last selection" onClick={back} />}
        <Button icon="fit" title="Fill the panel" pressed={wide} onClick={() => setWide(!wide)} />
        <Button icon="close" title="Close the details" onClick={() => (selection.value = null)} />
      </Toolbar>
      <div ref={body} key={selected.kind} class="column scroll fill" tabIndex={0}>
        <Boundary subject={selected}>
          <Body {...frame} selected={selected} />
        </Boundary>
      </div>
    </aside>
  );
}
