import type { DeferredState } from "./deferred-module.js";
import type { Intrinsics } from "./intrinsics.js";
import type { SourceRecord } from "./source-record.js";

export type Realm = typeof globalThis;

/**
 * What all copies of the runtime in one realm share. Other versions read it
 * too, so a field may be added but never changed.
 */
export interface Registry {
  intrinsics?: Intrinsics;
  /** By URL. */
  deferred: Map<string, DeferredState>;
  /** By URL. Includes the created ones. */
  sources: Map<string, object>;
  /** The sources that were made from text, by URL. */
  created: Map<string, object>;
  records: WeakMap<object, SourceRecord>;
}

/** Returns the realm's value of that name, and makes it on first use. */
export function shared<Value>(name: string, realm: Realm, create: () => Value): Value {
  const key = Symbol.for(`phase-imports.${name}`);
  if (!(key in realm)) Object.defineProperty(realm, key, { value: create() });
  return Reflect.get(realm, key) as Value;
}

let own: Registry | undefined;

export function registry(realm: Realm = globalThis): Registry {
  // Every import asks, and most of them several times.
  if (realm === globalThis && own) return own;
  const found = shared<Registry>("registry", realm, () => ({
    deferred: new Map(),
    sources: new Map(),
    created: new Map(),
    records: new WeakMap(),
  }));
  if (realm === globalThis) own = found;
  return found;
}
