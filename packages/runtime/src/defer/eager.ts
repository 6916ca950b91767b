/** Whether the user has switched deferring off for this run. */
export function isEager(): boolean {
  try {
    return process.env.PHASE_IMPORTS_EAGER === "1";
  } catch {
    // A browser has no environment, and Deno may withhold it.
    return false;
  }
}
