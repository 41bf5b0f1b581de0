import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Button, type ButtonProps } from './controls.tsx';

const MARGIN = 4;

interface PopoverProps extends Pick<ButtonProps, 'icon' | 'variant' | 'disabled'> {
  title: string;
  /** Where absent, the button shows only its icon. */
  label?: ComponentChildren;
  children: ComponentChildren | ((close: () => void) => ComponentChildren);
}

/** A button that opens a small dialog. The browser closes it on Escape or a click outside, and restores the focus. */
export function Popover({ label, children, ...button }: PopoverProps) {
  const id = useId();
  const dialog = useRef<HTMLDivElement>(null);
  const [open, setOpen] = useState(false);
  useLayoutEffect(() => {
    if (!open) return;
    const { style, offsetWidth, previousElementSibling } = dialog.current!;
    const anchor = previousElementSibling!.getBoundingClientRect();
    style.left = `${Math.max(MARGIN, Math.min(anchor.left, innerWidth - offsetWidth - MARGIN))}px`;
    style.top = `${anchor.bottom + 2}px`;
    style.maxHeight = `${innerHeight - anchor.bottom - 2 * MARGIN}px`;
  }, [open]);
  return (
    <>
      <Button {...button} popovertarget={id} aria-expanded={open}>
        {label}
      </Button>
      <div
        ref={dialog}
        id={id}
        class="popover"
        popover="auto"
        role="dialog"
        aria-label={button.title}
        onToggle={() => setOpen(dialog.current?.matches(':popover-open') ?? false)}
      >
        {open && (typeof children === 'function' ? children(() => dialog.current?.hidePopover()) : children)}
      </div>
    </>
  );
}
