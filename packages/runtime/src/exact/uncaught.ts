/** For an error that nobody awaits. A rejection would not reach a worker's `error` event. */
export function reportUncaught(error: unknown): void {
  setTimeout(() => {
    throw error;
  });
}
