const EVENTS = ["message", "connect"];

/**
 * A worker's port opens at its first `await`, and what arrives before there is
 * a listener is lost. Native source imports load before that; these load after.
 */
export function holdMessages(): () => void {
  if (!("WorkerGlobalScope" in globalThis)) return () => undefined;

  const held: MessageEvent[] = [];
  const hold = (event: Event): void => {
    event.stopImmediatePropagation();
    held.push(event as MessageEvent);
  };
  for (const type of EVENTS) addEventListener(type, hold, true);

  const release = (): void => {
    for (const type of EVENTS) removeEventListener(type, hold, true);
    for (const { type, data, origin, ports, source } of held) {
      dispatchEvent(new MessageEvent(type, { data: data as unknown, origin, ports: [...ports], source }));
    }
  };
  // The modules that were waiting run in microtasks, and add their listeners first.
  return () => void setTimeout(release);
}
