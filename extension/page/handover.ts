/**
 * The bridge and the agent live in different worlds of one frame. They meet by DOM events on
 * `performance`, where the page does not listen and `document.open` removes no listener.
 */

/** From the bridge, with a port. The agent cancels the event to show that it took the port. */
export const CONNECT_EVENT = 'passgraph:connect';
/** From the agent, in case the bridge came first. */
export const READY_EVENT = 'passgraph:ready';
