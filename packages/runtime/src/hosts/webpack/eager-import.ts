// Calls an eager `import()` synchronously. test/assumptions watches what this takes for granted in webpack and rspack.
import { liveView } from "../../defer/interop.js";
import type { Exports } from "../../shared/values.js";

/** `Promise => import(…)` in "eager" mode, of which the bundler makes `Promise.resolve().then(() => require(id))`. */
export type EagerImport = (promise: unknown) => unknown;

/**
 * The first literal after `then`: nothing else tells which module it is without running it. Where a function's text
 * is hidden, as in bytecode, the function stands for the module.
 */
export function idOf(load: EagerImport): unknown {
  const [, , string, number] = /then(?:\/\*.*?\*\/|.)*?(?:(["'`])(.*?)\1|[(, ](\d\w*))/s.exec(`${load}`) ?? [];
  return string ?? (number ? +number : load);
}

/** Runs it with a `Promise` that calls back at once. Returns false if it does not use that. */
function runNow(load: EagerImport, then: (next: (previous?: unknown) => unknown) => void): boolean {
  const chain = { resolve: () => chain, then: (next: () => unknown) => (then(next), chain) };
  return load(chain) === chain;
}

const symbolOf = (promise: object, name: "queues" | "exports" | "error"): symbol | string =>
  Object.getOwnPropertySymbols(promise).find((key) => key.description?.endsWith(`pack ${name}`)) ?? "";

/**
 * Requiring an async module gives a promise. If its async dependencies are done it has run all the same, and the
 * outcome is on symbols of the promise.
 *
 * @returns undefined if it is still waiting.
 */
export function outcomeOf(required: unknown, asOrdinary?: boolean): unknown {
  if (!(required instanceof Promise)) return required;
  const read = (name: Parameters<typeof symbolOf>[1]): unknown => Reflect.get(required, symbolOf(required, name));
  const forEachQueue = read("queues") as ((visit: (queue: { d: number }) => void) => void) | undefined;
  if (!forEachQueue) return liveView(required);
  let isWaiting = false;
  forEachQueue(({ d: done }) => (isWaiting ||= done < 1));
  if (read("error")) throw read("error");
  return isWaiting && !asOrdinary ? undefined : read("exports");
}

/**
 * Gives the namespace, or why it is not ready.
 *
 * @param isCommonJS It is, even if it says `__esModule`.
 */
export function importNow(
  load: EagerImport,
  asOrdinary?: boolean,
  view = (exports: unknown, _copy?: object): Exports => liveView(exports),
  isCommonJS?: boolean,
): Exports | string | undefined {
  let value: unknown;
  const run = (): boolean => runNow(load, (next) => (value = outcomeOf(next(value), asOrdinary)));
  if (!run()) return "its import() was changed. Let Babel run last";
  const exports = value as Exports | undefined;
  run();
  // For CommonJS and JSON, each import gives a new copy.
  if (exports !== value) return view(exports?.default, exports);
  return isCommonJS ? view(exports) : exports;
}

function requireNow(load: EagerImport): object {
  const results: unknown[] = [];
  runNow(load, (next) => results.length === 0 && results.push(next()));
  return results[0] as object;
}

/**
 * Each importer of a plain promise waits for it anew. So once it has settled, this gives it an async module's symbols.
 *
 * @param loadAsync Any async module, which has those.
 */
export function settle(load: EagerImport, loadAsync: EagerImport): void {
  const promise = requireNow(load);
  if (!(promise instanceof Promise) || symbolOf(promise, "queues")) return;
  promise.then(
    (value: unknown) => {
      const model = requireNow(loadAsync);
      Object.assign(promise, { [symbolOf(model, "queues")]: () => undefined, [symbolOf(model, "exports")]: value });
    },
    () => undefined,
  );
}
