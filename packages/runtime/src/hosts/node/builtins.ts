/**
 * `import "node:fs"` would load everything that the module exports lazily, at
 * a cost to start-up, and would stop the file from loading in a browser.
 */
function builtin(name: string): unknown {
  if (typeof process !== "object" || !process.getBuiltinModule) {
    throw new Error(
      "This file was compiled for Node 20.19 or later, and this host cannot run its phase imports. " +
        'Compile it through babel-loader, or with { mode: "exact" }, which runs on any host.',
    );
  }
  return process.getBuiltinModule(name);
}

export const fs = () => builtin("fs") as typeof import("node:fs");
export const modules = () => builtin("module") as typeof import("node:module");
export const urls = () => builtin("url") as typeof import("node:url");
export const workerThreads = () => builtin("worker_threads") as typeof import("node:worker_threads");
