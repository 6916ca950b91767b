// How a file that imports no runtime reaches it: docs/contributing/formats.md has the contract.
import { callerOf } from "./caller.js";
import { evaluateImportCall } from "../import-call/dynamic-import.js";
import { createdSourceAt, isRelative } from "../shared/module-key.js";
import { registry, type Realm, type WorkerConstructor } from "../shared/registry.js";
import { sourceRecordOf } from "../shared/source-record.js";
import { newWorker } from "./worker.js";

const KEY = "phase-imports";

function importIfSource(specifier: unknown, options: unknown, realm: Realm): Promise<object> | undefined {
  let url: string | undefined;
  if (!sourceRecordOf(specifier)) {
    // Any other object is the host's to convert, which a program can observe.
    const name = typeof URL === "function" && specifier instanceof URL ? specifier.href : specifier;
    if (typeof name !== "string" || registry(realm).created.size === 0) return undefined;
    if (isRelative(name)) url = callerOf(importIfSource);
    if (!createdSourceAt(name, url, realm)) return undefined;
  }
  return evaluateImportCall("evaluation", { url, realm }, specifier, options);
}

function startIfSource(Worker: WorkerConstructor, script: unknown, options: unknown): object | undefined {
  return sourceRecordOf(script) && newWorker(Worker, script, options);
}

/** @param holder The prototype of all sources, or the global object of a realm where an id can name one. */
export function installHook(holder: object): void {
  // Does nothing if some copy of the runtime has been here.
  Reflect.defineProperty(holder, KEY, { value: { import: importIfSource, newWorker: startIfSource } });
}
