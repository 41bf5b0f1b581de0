import type { ComponentChildren } from 'preact';
import { Fragment } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from './controls.tsx';
import { Icon } from './icon.tsx';

/** Stands where there is nothing to show. Its text says what to do next, and `actions` offer to do it. */
export function EmptyState(props: { title: string; children?: ComponentChildren; actions?: ComponentChildren }) {
  return (
    <div class="empty">
      <h2>{props.title}</h2>
      <div>{props.children}</div>
      {props.actions && <div class="row">{props.actions}</div>}
    </div>
  );
}

interface NoticeProps {
  tone: 'info' | 'good' | 'warning' | 'error';
  children: ComponentChildren;
  onDismiss?: () => void;
}

export function Notice({ tone, children, onDismiss }: NoticeProps) {
  return (
    <div class="notice" data-tone={tone} role={tone === 'error' ? 'alert' : 'status'}>
      <Icon name={tone === 'good' ? 'check' : tone} />
      <div class="fill">{children}</div>
      {onDismiss && <Button icon="close" title="Dismiss" onClick={onDismiss} />}
    </div>
  );
}

interface SectionProps {
  title: ComponentChildren;
  /** Shown beside the title, such as a count. */
  note?: ComponentChildren;
  /** Whether it starts closed. The children of a closed section are not rendered. */
  closed?: boolean;
  children: ComponentChildren;
}

export function Section({ title, note, closed = false, children }: SectionProps) {
  const [open, setOpen] = useState(!closed);
  return (
    <details class="section" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        {title}
        {note != null && <span class="dim"> {note}</span>}
      </summary>
      {open && <div>{children}</div>}
    </details>
  );
}

export type Fact = readonly [name: string, value: ComponentChildren];

/** Names and values in two columns. A fact whose value is null, undefined, false or empty is left out. */
export function Facts({ facts }: { facts: readonly Fact[] }) {
  return (
    <dl class="facts">
      {facts
        .filter(([, value]) => value != null && value !== false && value !== '')
        .map(([name, value], index) => (
          <Fragment key={index}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
    </dl>
  );
}
