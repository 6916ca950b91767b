export function warn(message: string): void {
  console.warn(`PhaseImportsWarning: ${message}`);
}

const causes = /* @__PURE__ */ new Set<string>();

/** True only the first time for that cause. */
export const isFirstWarning = (cause: string): boolean => !causes.has(cause) && !!causes.add(cause);
