import { kindOfURL } from "../../import-call/attributes.js";
import { registry } from "../../shared/registry.js";
import type { Platform } from "../platform.js";
import { fs, pathOf, workerThreads } from "../../hosts/node/builtins.js";
import { fileSource } from "../../hosts/node/files.js";
import { checkTypeOf, locate, resolverFor, type Resolver } from "../../hosts/node/resolve.js";
import { evaluate, hasLoaded, importAsynchronously, link } from "../../hosts/node/sync-import.js";
import { loadWasm } from "../../hosts/node/wasm.js";

const WORKER_START = "phase-imports.worker";

export const platform: Platform = {
  loader: {
    locate: (meta, ...request) =>
      locate(meta?.url && meta.resolve ? (meta as Resolver) : resolverFor(meta?.url), ...request),
    checkType: checkTypeOf,
    link,
    evaluate,
    import: importAsynchronously,
    fileMatches(url, pattern) {
      // A hook may serve a file that is not there.
      const path = url.startsWith("file:") && pathOf(url);
      return !!path && fs().existsSync(path) && pattern.test(fs().readFileSync(path, "latin1"));
    },
    source: fileSource,
    hasLoaded(url) {
      if (registry().deferred.has(url)) return true;
      if (typeof process === "undefined" || !/^file:\/\/\/[^?#]*$/.test(url)) return false;
      const filename = pathOf(url);
      return fs().existsSync(filename) && hasLoaded(filename);
    },
  },
  kindOf: kindOfURL,
  loadWasm,
  setBackgroundTimeout(callback, delay) {
    const cancel = (): void => {
      clearTimeout(timer);
      process.off("exit", fire);
    };
    const fire = (): void => {
      cancel();
      callback();
    };
    const timer = setTimeout(fire, delay).unref();
    process.on("exit", fire);
    return cancel;
  },
  startWorker(Worker, bootstrap, target, options) {
    // A worker gets a copy of this as it is constructed, which leaves workerData to the user.
    workerThreads().setEnvironmentData(WORKER_START, { bootstrap: bootstrap.url.href, target });
    return new Worker(bootstrap.url, options);
  },
  workerStart() {
    const { bootstrap, target } = workerThreads().getEnvironmentData(WORKER_START) as Record<string, string>;
    return { bootstrap: { url: new URL(bootstrap as string), type: undefined }, target: target as string };
  },
  // Node queues messages until there is a listener.
  holdMessages: () => () => undefined,
};
