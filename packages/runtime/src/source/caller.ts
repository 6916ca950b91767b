/** The path or URL of the file that called a running function, for code that can have no `import.meta`. */
export function callerOf(callee: (...args: never[]) => unknown): string | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: unknown } = {};
  try {
    // V8's own frames, since a stack's text may have been through a source map.
    Reflect.set(Error, "prepareStackTrace", (_: unknown, frames: NodeJS.CallSite[]) => frames);
    Reflect.set(Error, "stackTraceLimit", 3);
    Error.captureStackTrace?.(trace, callee);
    const { stack } = trace;
    if (Array.isArray(stack)) return (stack as NodeJS.CallSite[])[0]?.getFileName() ?? undefined;
    // Other engines have only the text, in which this function and the callee come first.
    return [...String(new Error().stack).matchAll(/([a-z]+:\/\/.*):\d+:\d+/g)][2]?.[1];
  } finally {
    Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  }
}
