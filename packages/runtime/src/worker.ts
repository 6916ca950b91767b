import { sourceRecordOf } from "./module-source.js";

export type WorkerConstructor = new (script: unknown, ...rest: unknown[]) => object;
export type StartWorker = (Worker: WorkerConstructor, options: object) => object;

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
 * This runs such an expression against a stand-in, to learn where the file went.
 */
export function locateWorker(start: () => unknown): WorkerScript {
  const original = Object.getOwnPropertyDescriptor(globalThis, "Worker");
  let script: WorkerScript | undefined;
  function Recorder(url: URL | string, options?: WorkerOptions): void {
    script = { url: new URL(url), type: options?.type };
  }
  Object.defineProperty(globalThis, "Worker", { value: Recorder, configurable: true });
  try {
    start();
  } finally {
    if (original) Object.defineProperty(globalThis, "Worker", original);
    else Reflect.deleteProperty(globalThis, "Worker");
  }
  return script as WorkerScript;
}
