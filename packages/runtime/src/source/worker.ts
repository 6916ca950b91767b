import { sourceRecordOf } from "../shared/source-record.js";
import type { WorkerConstructor } from "../shared/registry.js";

/** `new Worker(script, ...rest)`, where the script may be a module source. */
export function newWorker(Worker: WorkerConstructor, script: unknown, ...rest: unknown[]): object {
  const record = sourceRecordOf(script);
  if (!record) return new Worker(script, ...rest);
  if (!record.startWorker) {
    throw new TypeError(
      "Cannot start a worker from this source: it has no JavaScript file to load. " +
        "Pass the source of a module file, and send other sources to it in a message.",
    );
  }
  // SharedWorker takes a name in place of options.
  const options = typeof rest[0] === "string" ? { name: rest[0] } : (rest[0] as object | undefined);
  return record.startWorker(Worker, options ?? {});
}

export interface WorkerScript {
  url: URL;
  type: WorkerType | undefined;
}

/**
 * Bundlers make a worker's file only for a literal `new Worker(new URL(...))`.
 * This runs such an expression as far as the URL, to learn where the file went.
 */
export function locateWorker(start: () => unknown): WorkerScript {
  const NativeURL = URL;
  let url: URL | undefined;
  function Recorder(path: string, base?: string): never {
    url = new NativeURL(path, base);
    throw url;
  }
  // `Worker` is looked up first, and Node has no such global.
  const lacksWorker = !("Worker" in globalThis);
  if (lacksWorker) Reflect.set(globalThis, "Worker", Recorder);
  Reflect.set(globalThis, "URL", Recorder);
  try {
    start();
  } catch (error) {
    if (error !== url) throw error;
  } finally {
    globalThis.URL = NativeURL;
    if (lacksWorker) Reflect.deleteProperty(globalThis, "Worker");
  }
  // webpack unsets the type when it makes the file a classic script.
  return { url: url as URL, type: /\btype["']?\s*:\s*(undefined|void 0)/.test(String(start)) ? undefined : "module" };
}
