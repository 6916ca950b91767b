// For the two entries that `node --import` takes: the trace, and the transform's register entry, which imports this too.
import { shared } from "./registry.js";
import { warn } from "./warn.js";

/** There, any `load` hook takes `require.cache` from CommonJS that is imported, and throws beside `module.register`. */
export function hooksDamageCommonJS(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split(".").map(Number);
  return minor * 1000 + patch < ({ 22: 22_003, 23: Infinity, 24: 11_001, 25: 1000 }[major] ?? 0);
}

export function warnOfOldNode(): void {
  if (!hooksDamageCommonJS() || !process.getBuiltinModule("worker_threads").isMainThread) return;
  const message =
    `On Node ${process.versions.node}, the hook that phase-imports needs can break a CommonJS module that is ` +
    "imported. Upgrade to Node 22.22.3, or to 24.11.1 or later.";
  shared("warned-of-node", globalThis, () => warn(message));
}

/** A worker takes the flags that the process began with, and seeks a package from the working directory of its own time. */
function passFlagsToWorkers(): void {
  const threads = process.getBuiltinModule("worker_threads");
  threads.Worker = new Proxy(threads.Worker, {
    construct(Worker, [file, options]: [string, object?], newTarget) {
      const start = (execArgv: string[]): object =>
        Reflect.construct(Worker, [file, { execArgv, env: { ...process.env }, ...options }], newTarget) as object;
      try {
        return start(process.execArgv);
      } catch (error) {
        if ((error as { code?: string }).code !== "ERR_WORKER_INVALID_EXEC_ARGV") throw error;
        // The message lists the flags that are for the whole process.
        return start(process.execArgv.filter((flag) => !(error as Error).message.includes(flag)));
      }
    },
  });
  process.getBuiltinModule("module").syncBuiltinESMExports();
}

/**
 * Children inherit `--import`, and would seek the entry from their own folders. So they get its URL.
 *
 * @param name Matches a whole specifier of the entry.
 */
export function nameByURL(name: RegExp, url: string): void {
  const rename = (word: string): string =>
    word.replace(/(?<=^"?(--import="?)?)[^="]+(?="?$)/, (each) => (name.test(each) ? url : each));
  const { execArgv, env, chdir } = process;
  const before = [execArgv, env.NODE_OPTIONS].join();
  execArgv.splice(0, Infinity, ...execArgv.map(rename));
  if (env.NODE_OPTIONS) env.NODE_OPTIONS = env.NODE_OPTIONS.split(" ").map(rename).join(" ");
  if (before === [execArgv, env.NODE_OPTIONS].join()) return;
  process.chdir = Object.assign((directory: string): void => {
    shared("flags-for-workers", globalThis, passFlagsToWorkers);
    chdir(directory);
  }, chdir);
}
