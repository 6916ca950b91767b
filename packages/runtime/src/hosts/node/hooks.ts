import { HOOK_FILE } from "../../shared/compiler.js";
import { framesOutsideNode, hasHooksThread } from "../../shared/hook-signs.js";

export type Resolve = (specifier: string) => string;

export const nodeMajor = (): number => parseInt(process.versions.node);

/** Node 20's synchronous import goes round the hooks. */
export function skipsHooks(): boolean {
  return nodeMajor() < 22 && hasHooksThread();
}

/** Whether only Node's own code, and the register entry's, stands between this and the refusal of a bad specifier. */
function refusesWithoutHooks(resolve: Resolve): boolean {
  const askNode = (): string => resolve("#");
  const first = framesOutsideNode(askNode).find((frame) => !frame.includes(HOOK_FILE));
  return !!first?.startsWith(`${askNode.name} `);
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
