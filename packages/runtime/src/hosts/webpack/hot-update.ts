// An importer that accepts the hot update of a deferred module must get the new one.
import { evaluatorFor, type Evaluate, type Load } from "../../defer/deferred-module.js";
import type { DeferredState } from "../../shared/registry.js";

export interface HotModule {
  id: string;
  parents: string[];
}

declare const __webpack_require__: { c: object };
declare const __webpack_module__: HotModule;
declare global {
  interface ImportMeta {
    webpackHot?: { addStatusHandler(handler: (status: string) => void): void };
  }
}

let renewals: [id: string, renew: () => void][] | undefined;

function renewDisposed(): void {
  // This stops module concatenation, which webpack would try for each importer in turn, in quadratic time.
  void __webpack_module__.id;
  for (const [id, renew] of renewals ?? []) if (!(id in __webpack_require__.c)) renew();
}

export function renewable(id: string, state: DeferredState, label: string, load: Load): Evaluate {
  let evaluate = evaluatorFor(state, label, load);
  if (!renewals) import.meta.webpackHot?.addStatusHandler((status) => status === "apply" && renewDisposed());
  const renew = (): void => {
    Object.assign(state, { failure: undefined, namespace: undefined });
    evaluate = evaluatorFor(state, label, load);
  };
  (renewals ??= []).push([id, renew]);
  return (asOrdinary) => evaluate(asOrdinary);
}

/** An update goes up to the module that required its own. That was the wait module, and must be the importer. */
export function actForImporter(waitModule: HotModule, loaded: HotModule | undefined): void {
  if (!loaded) return;
  loaded.parents = [...new Set([...loaded.parents.filter((each) => each !== waitModule.id), ...waitModule.parents])];
}
