// Node does not say whether it has customization hooks. test/assumptions watches these ways to tell.
import { errorCode } from "../../shared/values.js";

declare const process: NodeJS.Process & { moduleLoadList?: string[] };

export type Resolve = (specifier: string) => string;

export const nodeMajor = (): number => parseInt(process.versions.node);

/** Whether `module.register` or `--loader` has been used. */
export function hasHooksThread(): boolean {
  return !!process.moduleLoadList?.includes("NativeModule internal/modules/esm/hooks");
}

/** Node 20's synchronous import goes round the hooks. */
export function skipsHooks(): boolean {
  return nodeMajor() < 22 && hasHooksThread();
}

function refusesWithoutHooks(resolve: Resolve): boolean {
  try {
    resolve("#");
    return false;
  } catch (error) {
    const stack = String((error as Error | undefined)?.stack);
    return (
      errorCode(error) === "ERR_INVALID_MODULE_SPECIFIER" &&
      stack.includes("esm/loader") &&
      !stack.includes("customization_hooks")
    );
  }
}

let known: boolean | undefined;

/** Whether anything but Node decides what a specifier names. The answer is kept until the next microtask. */
export function hasHooks(resolve: Resolve): boolean {
  if (known === undefined) {
    known =
      hasHooksThread() || ("registerHooks" in process.getBuiltinModule("module") && !refusesWithoutHooks(resolve));
    queueMicrotask(() => (known = undefined));
  }
  return known;
}
