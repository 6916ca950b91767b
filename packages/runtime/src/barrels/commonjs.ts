// A CommonJS barrel whose exports each load their module when they are first read.
import { isEager } from "../defer/eager.js";
import { showCallers } from "../defer/stack.js";
import { getOrCreate, isEnumerable, type Exports } from "../shared/values.js";

type Require = () => Exports;

/** An imported name of null is the namespace. The names of an `export *` are those that the compiler saw. */
type Reexport = ["named", Require, [exported: string, imported?: string | null][]] | ["*", Require, string[]];

interface ReexportedModule {
  position: number;
  load: Require;
}

const isStarName = (key: string | symbol): key is string =>
  typeof key === "string" && key !== "default" && key !== "__esModule";

class Barrel {
  /** How many of its modules are running, counting itself. */
  running = 1;
  readonly sources: ReexportedModule[] = [];
  readonly stars: ReexportedModule[] = [];
  readonly #named = new Map<string, { source: ReexportedModule; imported: string | null }>();
  readonly #likely = new Map<string, ReexportedModule[]>();
  /** Barrels may `export *` from each other. Null stands for all names. */
  readonly #seeking = new Set<string | null>();

  constructor(
    readonly exports: Exports,
    reexports: Reexport[],
    private readonly isWritable: boolean,
  ) {
    for (const [kind, load, names] of reexports) {
      const source = { position: this.sources.length, load: this.#once(load) };
      this.sources.push(source);
      if (kind === "named") for (const [name, imported = name] of names) this.#named.set(name, { source, imported });
      else for (const name of names) getOrCreate(this.#likely, name, () => []).push(source);
      if (kind === "*") this.stars.push(source);
    }
    for (const name of [...this.#named.keys()].sort()) {
      const { source, imported } = this.#named.get(name) as { source: ReexportedModule; imported: string | null };
      this.#define(name, source, imported);
    }
  }

  #once(load: Require): Require {
    let exports: Exports | undefined;
    const run = (): Exports => {
      this.running++;
      try {
        return (exports = load());
      } catch (error) {
        throw showCallers(error);
      } finally {
        this.running--;
      }
    };
    return () => exports ?? run();
  }

  #define(name: string, { load }: ReexportedModule, imported: string | null): void {
    const get = imported === null ? load : () => load()[imported];
    const set = (value: unknown): void => void Object.defineProperty(this.exports, name, { value, writable: true });
    const descriptor = { get, enumerable: true, ...(this.isWritable && { set, configurable: true }) };
    if (!Object.hasOwn(this.exports, name)) Object.defineProperty(this.exports, name, descriptor);
  }

  #unlessSeeking(name: string | null, seek: () => void): void {
    if (this.#seeking.has(name)) return;
    this.#seeking.add(name);
    try {
      seek();
    } finally {
      this.#seeking.delete(name);
    }
  }

  /** A name that two modules give with different values is ambiguous, and so no export. */
  #defineFrom(name: string, [first, ...others]: ReexportedModule[]): void {
    if (first && others.every(({ load }) => Object.is(load()[name], first.load()[name])))
      this.#define(name, first, name);
  }

  /** Makes a name from an `export *` an own property. The compiler's word only says where to look first. */
  find(name: string | symbol): void {
    if (Object.hasOwn(this.exports, name) || !isStarName(name)) return;
    for (const sources of [this.#likely.get(name) ?? [], this.stars]) {
      // A module that runs now may read this very name.
      for (const { load } of sources) load();
      let providers: ReexportedModule[] = [];
      this.#unlessSeeking(name, () => (providers = sources.filter(({ load }) => isEnumerable(load(), name))));
      if (providers.length > 0) return this.#defineFrom(name, providers);
    }
  }

  findAll(): void {
    for (const { load } of this.stars) load();
    this.#unlessSeeking(null, () => {
      const providers = new Map<string, ReexportedModule[]>();
      for (const source of this.stars)
        for (const name of Object.keys(source.load()).filter(isStarName))
          getOrCreate(providers, name, () => []).push(source);
      for (const [name, sources] of providers) if (!Object.hasOwn(this.exports, name)) this.#defineFrom(name, sources);
    });
  }

  /** Runs the modules that have those names, in the order of the barrel's re-exports. */
  take(names: string[]): void {
    const wanted = new Map<ReexportedModule, string[]>();
    for (const name of names) {
      const named = this.#named.get(name);
      const sources = named ? [named.source] : Object.hasOwn(this.exports, name) ? [] : (this.#likely.get(name) ?? []);
      for (const source of sources) getOrCreate(wanted, source, () => []).push(named?.imported ?? name);
    }
    for (const [{ load }, inner] of [...wanted].sort(([left], [right]) => left.position - right.position))
      take(load(), inner);
    if (this.stars.length > 0) for (const name of names) this.find(name);
  }
}

const barrels = /* @__PURE__ */ new WeakMap<object, Barrel>();

/** Only a Proxy can answer for a name that the compiler did not see, and leave out one that has gone since. */
function withStars(barrel: Barrel): Exports {
  return new Proxy(barrel.exports, {
    get: (exports, name) => (barrel.find(name), exports[name as string]),
    set: (exports, name, value) => (barrel.find(name), Reflect.set(exports, name, value)),
    has: (exports, name) => (barrel.find(name), name in exports),
    getOwnPropertyDescriptor: (exports, name) => (barrel.find(name), Reflect.getOwnPropertyDescriptor(exports, name)),
    defineProperty: (exports, name, wanted) => (barrel.find(name), Reflect.defineProperty(exports, name, wanted)),
    deleteProperty: (exports, name) => (barrel.find(name), Reflect.deleteProperty(exports, name)),
    ownKeys: (exports) => (barrel.findAll(), Reflect.ownKeys(exports)),
    preventExtensions: (exports) => (barrel.findAll(), Reflect.preventExtensions(exports)),
  });
}

/**
 * Returns what the barrel calls once its ordinary imports have run.
 *
 * @param isWritable Babel's loose mode makes plain properties of re-exports, which tests then spy on.
 */
export function reexport(module: { exports: Exports }, reexports: Reexport[], isWritable = false): () => void {
  const barrel = new Barrel(module.exports, reexports, isWritable);
  if (barrel.stars.length > 0) module.exports = withStars(barrel);
  barrels.set(module.exports, barrel);
  return () => {
    barrel.running--;
    if (isEager()) for (const { load } of barrel.sources) load();
  };
}

/** For an import by name. It leaves a mock alone, and a barrel that is in a cycle with the importer. */
export function take(exports: Exports, names: string[]): Exports {
  const barrel = barrels.get(exports);
  if (barrel?.running === 0) barrel.take(names);
  return exports;
}
