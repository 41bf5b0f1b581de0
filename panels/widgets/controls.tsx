import type { ButtonHTMLAttributes, ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Icon, type IconName } from './icon.tsx';

export interface ButtonProps extends Omit<ButtonHTMLAttributes<HTMLButtonElement>, 'icon' | 'title'> {
  icon?: IconName;
  variant?: 'primary' | 'quiet';
  /** The tooltip. It is also the name of a button that shows only an icon. */
  title?: string;
  /** Makes it a toggle. */
  pressed?: boolean;
}

export function Button({ icon, variant, pressed, children, ...rest }: ButtonProps) {
  return (
    <button
      type="button"
      class={`button ${variant ?? (children ? '' : 'quiet')}`}
      aria-label={children ? undefined : rest.title}
      aria-pressed={pressed}
      {...rest}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

interface FieldProps<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
  title?: string;
  disabled?: boolean;
}

export type Choice<T> = readonly [value: T, label: string];

export function Select<T>(props: FieldProps<T> & { choices: readonly Choice<T>[]; hideLabel?: boolean }) {
  const { label, value, choices, onChange, title, disabled, hideLabel } = props;
  return (
    <label class="field" title={title ?? (hideLabel ? label : undefined)}>
      {!hideLabel && <span class="dim">{label}</span>}
      <select
        aria-label={label}
        disabled={disabled}
        onChange={(event) => onChange(choices[event.currentTarget.selectedIndex]![0])}
      >
        {choices.map(([choice, text]) => (
          <option selected={choice === value}>{text}</option>
        ))}
      </select>
    </label>
  );
}

export function Checkbox({ label, value, onChange, title, disabled }: FieldProps<boolean>) {
  return (
    <label class="field" title={title}>
      <input
        type="checkbox"
        checked={value}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}

/** Gives only finite numbers within its bounds, and whole ones unless `step` says otherwise. */
export function NumberField(props: FieldProps<number> & { min?: number; max?: number; step?: number | 'any' }) {
  const { label, value, onChange, title, disabled, min, max, step = 1 } = props;
  const input = useRef<HTMLInputElement>(null);
  // Set only on a change, so that a render for another reason does not undo what is being typed.
  useLayoutEffect(() => void (input.current!.value = String(value)), [value]);
  const commit = (field: HTMLInputElement) => {
    const typed = Number.isFinite(field.valueAsNumber) ? field.valueAsNumber : value;
    const next = Math.min(max ?? Infinity, Math.max(min ?? -Infinity, step === 1 ? Math.round(typed) : typed));
    field.value = String(next);
    onChange(next);
  };
  return (
    <label class="field" title={title}>
      <span class="dim">{label}</span>
      <input
        type="number"
        {...{ min, max, step, disabled }}
        ref={input}
        onChange={(event) => commit(event.currentTarget)}
      />
    </label>
  );
}

export function SearchField(props: FieldProps<string> & { onKeyDown?: (event: KeyboardEvent) => void }) {
  const { label, value, onChange, ...rest } = props;
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
      {...rest}
    />
  );
}

/** A row of controls at the top of a view. It wraps when the panel is narrow. */
export function Toolbar({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    <div class="toolbar" role="group" aria-label={label}>
      {children}
    </div>
  );
}

export function Divider() {
  return <span class="divider" />;
}
