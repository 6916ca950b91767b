// Calls an eager `import()` synchronously. test/assumptions watches what this takes for granted in webpack and rspack.
import type { Exports } from "../../shared/values.js";
import { liveView } from "../bundle/commonjs.js";

/** `Promise => import(…)` in "eager" mode, of which the bundler makes `Promise.resolve().then(() => require(id))`. */
export type EagerImport = (promise: unknown) => unknown;

/** The first literal after `.then(`. Nothing else tells which module it is without running it. */
export function idOf(load: EagerImport): string | undefined {
  const call = String(load).split(".then(")[1] ?? "";
  for (const [, , string, number] of call.matchAll(/\/\*.*?\*\/|(["'`])(.*?)\1|\b(\d[\de]*)/gs))
    if (string ?? number) return string ?? String(Number(number));
  return undefined;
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

/** Gives the namespace, or why it is not ready. */
export function importNow(load: EagerImport, asOrdinary?: boolean): Exports | string | undefined {
  let value: unknown;
  const run = (): boolean => runNow(load, (next) => (value = outcomeOf(next(value), asOrdinary)));
  if (!run()) return "its import() was changed. Let Babel run last";
  const exports = value as Exports | undefined;
  run();
  // For CommonJS and JSON, each import gives a new copy.
  return exports === value ? exports : liveView(exports?.default);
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
