type Callee = (...args: never[]) => unknown;

/** V8's own frames above a running function, since a stack's text may have been through a source map. */
export function callSitesAbove(callee: Callee, limit: number): NodeJS.CallSite[] | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: unknown } = {};
  try {
    Reflect.set(Error, "prepareStackTrace", (_: unknown, frames: NodeJS.CallSite[]) => frames);
    Reflect.set(Error, "stackTraceLimit", limit);
    Error.captureStackTrace?.(trace, callee);
    return Array.isArray(trace.stack) ? (trace.stack as NodeJS.CallSite[]) : undefined;
  } finally {
    Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  }
}

/** The path or URL of the file that called a running function, for code that can have no `import.meta`. */
export function callerOf(callee: Callee): string | undefined {
  const sites = callSitesAbove(callee, 1);
  if (sites) return sites[0]?.getFileName() ?? undefined;
  // Other engines have only the text, in which this function and the callee come first.
  return [...String(new Error().stack).matchAll(/([a-z]+:\/\/.*):\d+:\d+/g)][2]?.[1];
}
