/** Undefined if the action throws. */
export function unlessThrows<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
