// Node does not say whether it has customization hooks. test/assumptions watches these ways to tell, which the
// transform's register entry uses too.

export interface HookContext {
  parentURL?: string;
  conditions?: string[];
  format?: string | null;
  importAttributes?: { type?: string };
}

export interface Resolved {
  url: string;
  format?: string | null;
  shortCircuit?: boolean;
}

export type Loaded = Omit<Resolved, "url"> & { source?: string | ArrayBuffer | Uint8Array | null };
export type Next<Result> = (request: string, context: HookContext) => Result;
type Hook<Result> = (request: string, context: HookContext, next: Next<Result>) => Result;

/** `module.registerHooks`, which the types of Node 20 lack. */
export type RegisterHooks = (hooks: { resolve?: Hook<Resolved>; load?: Hook<Loaded> }) => { deregister(): void };

let checked = 0;
let hasThread = false;

/** Whether `module.register` or `--loader` has been used. */
export function hasHooksThread(): boolean {
  const { moduleLoadList: loaded = [] } = process as { moduleLoadList?: string[] };
  hasThread ||= loaded.includes("NativeModule internal/modules/esm/hooks", checked);
  checked = loaded.length;
  return hasThread;
}

/** The frames outside Node in the stack of a call that must fail, innermost first. A hook's come before the caller's. */
export function framesOutsideNode(fail: () => unknown): string[] {
  const { stackTraceLimit } = Error;
  try {
    Reflect.set(Error, "stackTraceLimit", 30);
    fail();
    return [];
  } catch (error) {
    const [, ...frames] = String((error as Error | undefined)?.stack).split("\n    at ");
    return frames.filter((frame) => !/^(.* \()?node:/.test(frame));
  } finally {
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  }
}
