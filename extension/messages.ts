/**
 * Every message between the extension's parts. A panel cannot reach a tab in every browser, so the
 * background relays: panel ↔ background ↔ a bridge in each frame ↔ that frame's agent.
 */

import browser from 'webextension-polyfill';
import type { AgentRequest } from '../capture/agent/protocol.ts';
import type { PageState, SiteSettings } from '../panels/host.ts';

export type Place = Pick<PageState, 'site' | 'unavailable'>;

/** What a bridge passes on is the page's word, so it stays `unknown` until the panel has checked it. */
export interface PortMessages {
  readonly panel: {
    readonly up:
      | { readonly type: 'attach'; readonly tab: number }
      | { readonly type: 'request'; readonly frame: number; readonly request: AgentRequest };
    readonly down:
      | { readonly type: 'frame-opened'; readonly frame: number; readonly isTop: boolean }
      | { readonly type: 'frame-closed'; readonly frame: number }
      | { readonly type: 'reply'; readonly frame: number; readonly reply: unknown };
  };
  readonly bridge: {
    readonly up: unknown;
    // The probe arrives as bytes only where ports use structured clone.
    readonly down: AgentRequest | { readonly type: 'probe'; readonly bytes: unknown };
  };
}

/** What an extension page may ask of the background. Each call resolves once it has taken effect. */
export interface Calls {
  locate(call: { tab: number }): Promise<Place>;
  configure(call: { site: string; changes: Partial<SiteSettings>; tab?: number }): Promise<void>;
  /** Makes the site's next loads wait for a capture, until it is called again with no site. */
  announceCapture(call: { tab: number; site: string | null }): Promise<void>;
  openViewer(call: { entry: number | null }): Promise<void>;
}

export type Call = { [Name in keyof Calls]: { name: Name; argument: Parameters<Calls[Name]>[0] } }[keyof Calls];

export function call<Name extends keyof Calls>(name: Name, argument: Parameters<Calls[Name]>[0]) {
  return browser.runtime.sendMessage({ name, argument }) as ReturnType<Calls[Name]>;
}

/** The background sends this to a tab's bridges when a panel attaches. */
export const WAKE_BRIDGES = 'wake';

export interface TypedPort<Out, In> {
  /** Drops the message if the far end has gone, which `onClose` reports. */
  send(message: Out): void;
  onMessage(listener: (message: In) => void): void;
  onClose(listener: () => void): void;
  close(): void;
}

export type ClientPort<Name extends keyof PortMessages> = TypedPort<
  PortMessages[Name]['up'],
  PortMessages[Name]['down']
>;
export type BackgroundPort<Name extends keyof PortMessages> = TypedPort<
  PortMessages[Name]['down'],
  PortMessages[Name]['up']
>;

export function connect<Name extends keyof PortMessages>(name: Name): ClientPort<Name> {
  return typedPort(browser.runtime.connect({ name }));
}

export function typedPort<Out, In>(port: browser.Runtime.Port): TypedPort<Out, In> {
  return {
    send(message) {
      try {
        port.postMessage(message);
      } catch {}
    },
    onMessage: (listener) => port.onMessage.addListener((message) => listener(message as In)),
    onClose: (listener) =>
      port.onDisconnect.addListener(() => {
        // Chrome logs an error that nobody has read.
        void browser.runtime.lastError;
        listener();
      }),
    close: () => port.disconnect(),
  };
}
