import type { ComponentChildren } from 'preact';
import type { Severity } from '../../core/findings/finding.ts';
import type { Verdict } from '../../core/results/verification.ts';
import { Icon, type IconName, type Tone } from './icon.tsx';

const BASES = {
  measured: 'Measured: counted in the capture, or timed on this GPU.',
  modelled: 'Modelled: computed for the chosen target. WebGPU cannot run or show it.',
};

export type Basis = keyof typeof BASES;

/** Says where a figure comes from. Every figure, or the heading over several, has one. */
export function Mark({ basis }: { basis: Basis }) {
  return (
    <span class={`mark ${basis}`} title={BASES[basis]}>
      {basis}
    </span>
  );
}

export function Badge(props: { tone?: Tone; icon?: IconName; title?: string; children: ComponentChildren }) {
  return (
    <span class="badge" data-tone={props.tone ?? 'neutral'} title={props.title}>
      {props.icon && <Icon name={props.icon} />}
      {props.children}
    </span>
  );
}

export const VERDICT_LOOKS = {
  identical: { tone: 'good', icon: 'check' },
  different: { tone: 'error', icon: 'error' },
  unstable: { tone: 'warning', icon: 'warning' },
  incomplete: { tone: 'warning', icon: 'info' },
} as const;

export function VerdictBadge({ verdict }: { verdict: Verdict }) {
  return <Badge {...VERDICT_LOOKS[verdict]}>{verdict}</Badge>;
}

const SEVERITY_LOOKS = {
  error: { tone: 'error', icon: 'error' },
  warning: { tone: 'warning', icon: 'warning' },
  advice: { tone: 'info', icon: 'info' },
} as const;

export function SeverityBadge({ severity }: { severity: Severity }) {
  return <Badge {...SEVERITY_LOOKS[severity]}>{severity}</Badge>;
}
