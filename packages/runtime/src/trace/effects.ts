// Which module changed something global as it ran. Such a module must not be deferred.
type Values = Map<PropertyKey, unknown>;

interface Watched {
  name: string;
  read(): Values;
  seen: Values;
  holder?: object;
}

/** What Node itself sets as a program runs, and what this runtime does. */
const IGNORED =
  /^(process\.(_|exitCode|mainModule|title|domain|allowedNode)|node:module\._(cache|pathCache)|a listener on process for SIGWINCH)|phase-?imports|undici/i;

function propertiesOf(holder: object): Values {
  const values: Values = new Map();
  for (const key of Reflect.ownKeys(holder)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
    values.set(key, descriptor?.get ?? descriptor?.value);
  }
  return values;
}

/** Node's own globals are getters that put their value in their place when first read. */
function wasOnlyRead(holder: object, key: PropertyKey, before: unknown, getters: Set<unknown>): boolean {
  const now = Reflect.getOwnPropertyDescriptor(holder, key);
  if (!getters.has(before) || !now) return false;
  const original: unknown = Reflect.apply(before as () => unknown, holder, []);
  Reflect.defineProperty(holder, key, now);
  return original === now.value;
}

export class GlobalWatcher {
  readonly #watched: Watched[] = [];
  readonly #getters = new Set<unknown>();

  constructor() {
    this.#watchObject("globalThis.", globalThis);
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(globalThis)))
      if (value !== globalThis) this.#watchWithPrototype(key, value);
    this.#watchObject("process.", process);
    for (const name of ["fs", "module", "path", "events", "util"])
      this.#watchWithPrototype(`node:${name}`, process.getBuiltinModule(name));
    this.#watch("process.env.", () => new Map(Object.entries(process.env)));
    this.#watch(
      "a listener on process for ",
      () => new Map(process.eventNames().map((event) => [event, process.listenerCount(event)])),
    );
  }

  #watch(name: string, read: () => Values, holder?: object): void {
    this.#watched.push({ name, read, holder, seen: read() });
  }

  #watchObject(name: string, holder: unknown): void {
    if (Object(holder) !== holder) return;
    for (const key of Reflect.ownKeys(holder as object))
      this.#getters.add(Reflect.getOwnPropertyDescriptor(holder as object, key)?.get ?? this);
    this.#watch(name, () => propertiesOf(holder as object), holder as object);
  }

  #watchWithPrototype(name: string, value: unknown): void {
    this.#watchObject(`${name}.`, value);
    if (typeof value === "function") this.#watchObject(`${name}.prototype.`, value.prototype);
  }

  /** What has changed since the last call. */
  changes(): string[] {
    const changed: string[] = [];
    for (const each of this.#watched) {
      const { name, holder, seen } = each;
      const now = (each.seen = each.read());
      const recordChange = (key: PropertyKey): void => {
        const label = name + String(key);
        if (!IGNORED.test(label) && !(holder && wasOnlyRead(holder, key, seen.get(key), this.#getters)))
          changed.push(label);
      };
      now.forEach((value, key) => (seen.has(key) && Object.is(seen.get(key), value)) || recordChange(key));
      if (seen.size > now.size) seen.forEach((_, key) => now.has(key) || recordChange(key));
    }
    return changed;
  }
}
