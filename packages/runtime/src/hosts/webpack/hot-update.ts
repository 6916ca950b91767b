// An importer that accepts the hot update of a deferred module must get the new one.
import { DeferredImport } from "../../defer/deferred-module.js";

declare const __webpack_require__: { c: object };
declare const __webpack_module__: { id: unknown };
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

export function renewable(id: string, create: () => DeferredImport): DeferredImport {
  let current = create();
  const handle = new DeferredImport(current.state, (asOrdinary) => current.evaluate(asOrdinary));
  if (!renewals) import.meta.webpackHot?.addStatusHandler((status) => status === "apply" && renewDisposed());
  const renew = (): void => {
    Object.assign(current.state, { failure: undefined, namespace: undefined });
    current = create();
    Reflect.deleteProperty(handle, "exports");
  };
  (renewals ??= []).push([id, renew]);
  return handle;
}
