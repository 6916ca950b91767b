import { BUNDLING_ADVICE } from "./bundled.js";

/**
 * `import "node:fs"` would load everything that the module exports lazily, at
 * a cost to start-up, and would stop the file from loading in a browser.
 */
function builtin(name: string): unknown {
  if (typeof process !== "object" || !process.getBuiltinModule) {
    throw new Error(
      "This file was compiled for Node 20.19 or later, and this host cannot run its phase imports. " +
        `If it was bundled afterwards, that is the cause. ${BUNDLING_ADVICE} { mode: "exact" } runs on any host.`,
    );
  }
  return process.getBuiltinModule(name);
}

function lazily<Builtin>(name: string): () => Builtin {
  let loaded: unknown;
  return () => (loaded ??= builtin(name)) as Builtin;
}

export const fs = /* @__PURE__ */ lazily<typeof import("node:fs")>("fs");
export const modules = /* @__PURE__ */ lazily<typeof import("node:module")>("module");
export const urls = /* @__PURE__ */ lazily<typeof import("node:url")>("url");
export const workerThreads = /* @__PURE__ */ lazily<typeof import("node:worker_threads")>("worker_threads");

/** `fileURLToPath`, without parsing a URL that needs none. */
export function pathOf(url: string): string {
  return process.platform !== "win32" && /^file:\/\/\/[^%?#]*$/.test(url)
    ? url.slice("file://".length)
    : urls().fileURLToPath(url);
}

/** For a module that Node does not load itself. It is reported to `node --watch` as Node reports its own. */
export function reportToWatch(url: string): void {
  if (process.env.WATCH_REPORT_DEPENDENCIES) process.send?.({ "watch:import": [url] });
}

export function readWatched(url: string): Buffer<ArrayBuffer> {
  reportToWatch(url);
  return fs().readFileSync(pathOf(url));
}
