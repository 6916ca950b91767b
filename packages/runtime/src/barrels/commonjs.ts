// A CommonJS barrel whose exports each load their module when they are first read.
import { isEager } from "../defer/eager.js";
import { showCallers } from "../defer/stack.js";
import { mustRunNow, watchForReset } from "../hosts/jest/postponed.js";
import type { JestModule } from "../hosts/jest/sandbox.js";
import { getOrCreate, isEnumerable, type Exports } from "../shared/values.js";

type Require = () => Exports;

/**
 * An imported name of null is the namespace. The names of an `export *` are those that the compiler saw.
 * A copied name was a plain property, and becomes one for whoever asks how it is defined, as Jest's mocks do.
 */
type Reexport =
  ["named" | "copied", Require, [exported: string, imported?: string | null][]] | ["*", Require, string[]];

interface ReexportedModule {
  position: number;
  load: Require;
  /** As it was compiled, with the specifier in its text. */
  require: Require;
}

/** Which of two `export *` lines wins a name: true is the last. Either makes re-exports properties that a test can set. */
type Looseness = boolean | "first";

const isStarName = (key: string | symbol): key is string =>
  typeof key === "string" && key !== "default" && key !== "__esModule";

/** Barrels may lead to each other and to themselves, so each search below stops where it comes round again. */
class Barrel {
  /** How many of its modules are running, counting itself. */
  running = 1;
  readonly sources: ReexportedModule[] = [];
  readonly stars: ReexportedModule[] = [];
  readonly copied = new Set<unknown>();
  readonly #named = new Map<string, { source: ReexportedModule; imported: string | null }>();
  /** By name, the `export *` lines in which the compiler saw it. The key null has those in which it saw none. */
  readonly #likely = new Map<string | null, ReexportedModule[]>();
  /** The names whose values are being compared, and whether a read has come back to this barrel. */
  readonly #comparing = new Map<string, boolean>();
  #isListing = false;

  constructor(
    readonly exports: Exports,
    reexports: Reexport[],
    private readonly isLoose: Looseness,
    private readonly beforeLoad: () => void,
  ) {
    for (const [kind, load, names] of reexports) {
      const source = { position: this.sources.length, load: this.#once(load), require: load };
      this.sources.push(source);
      if (kind === "copied") for (const [name] of names) this.copied.add(name);
      if (kind !== "*") for (const [name, imported = name] of names) this.#named.set(name, { source, imported });
      else for (const name of names.length > 0 ? names : [null]) getOrCreate(this.#likely, name, () => []).push(source);
      if (kind === "*") this.stars.push(source);
    }
    for (const [name, { source, imported }] of [...this.#named].sort(([left], [right]) => (left < right ? -1 : 1)))
      this.#define(name, imported === null ? source.load : () => source.load()[imported]);
  }

  #once(load: Require): Require {
    let exports: Exports | undefined;
    const run = (): Exports => {
      this.beforeLoad();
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

  #define(name: string, get: () => unknown): void {
    const set = (value: unknown): void => void Object.defineProperty(this.exports, name, { value, writable: true });
    const descriptor = { get, enumerable: true, ...(this.isLoose && { set, configurable: true }) };
    if (!Object.hasOwn(this.exports, name)) Object.defineProperty(this.exports, name, descriptor);
  }

  /** A line that the compiler could not read has to be asked too, if it would win. */
  #likelyFor(name: string): ReexportedModule[] {
    const [likely = [], unread = []] = [this.#likely.get(name), this.#likely.get(null)];
    const [first, last] = [likely[0], likely.at(-1)];
    if (!this.isLoose || !first || !last) return likely;
    return this.isLoose === "first"
      ? [...unread.filter(({ position }) => position < first.position), ...likely]
      : [...likely, ...unread.filter(({ position }) => position > last.position)];
  }

  /** Whether the module only has that name as a re-export from this barrel. */
  #leadsBack(owner: Exports, name: string): boolean {
    this.#comparing.set(name, false);
    try {
      return owner[name] === undefined && !!this.#comparing.get(name);
    } finally {
      this.#comparing.delete(name);
    }
  }

  /** The module that has the name otherwise than by a lazy `export *`. Different values make the name ambiguous. */
  #ownerOf(name: string, linesOf: (barrel: Barrel) => ReexportedModule[], seen: Set<Barrel>): Exports | undefined {
    if (Object.hasOwn(this.exports, name)) return this.exports;
    if (this.#comparing.has(name)) return void this.#comparing.set(name, true);
    if (seen.has(this)) return undefined;
    seen.add(this);
    const modules = [...new Set(linesOf(this).map(({ load }) => load()))];
    // Babel's loose mode assigns each line's names over those before.
    const owners = (this.isLoose === true ? modules.reverse() : modules).flatMap((exports) => {
      const barrel = barrels.get(exports);
      const owner = barrel ? barrel.#ownerOf(name, linesOf, seen) : isEnumerable(exports, name) && exports;
      return owner ? [owner] : [];
    });
    if (owners.length < 2) return owners[0];
    const [first, ...others] = owners.filter((owner) => !this.#leadsBack(owner, name));
    return this.isLoose || others.every((other) => Object.is(other[name], first?.[name])) ? first : undefined;
  }

  #defineFrom(name: string, linesOf: (barrel: Barrel) => ReexportedModule[]): boolean {
    const owner = this.#ownerOf(name, linesOf, new Set());
    if (owner) this.#define(name, () => owner[name]);
    return !!owner;
  }

  /** Makes a name from an `export *` an own property. The compiler's list only says where to look first. */
  find(name: string | symbol): void {
    if (Object.hasOwn(this.exports, name) || !isStarName(name)) return;
    if (!this.#defineFrom(name, (barrel) => barrel.#likelyFor(name))) this.#defineFrom(name, ({ stars }) => stars);
  }

  findAll(): void {
    for (const { load } of this.stars) load();
    if (this.#isListing) return;
    this.#isListing = true;
    try {
      const lines = new Map<string, ReexportedModule[]>();
      for (const source of this.stars)
        for (const name of Object.keys(source.load()).filter(isStarName))
          getOrCreate(lines, name, () => []).push(source);
      for (const [name, found] of lines) this.#defineFrom(name, (barrel) => (barrel === this ? found : barrel.stars));
    } finally {
      this.#isListing = false;
    }
  }

  /** Runs the modules that have those names, in the order of the barrel's re-exports. */
  loadNames(names: string[], loading = new Map<Barrel, Set<string>>()): void {
    if (this.running > 0) return;
    const seen = getOrCreate(loading, this, () => new Set<string>());
    const wanted = new Map<ReexportedModule, string[]>();
    for (const name of names.filter((each) => !seen.has(each) && seen.add(each))) {
      const { source, imported = name } = this.#named.get(name) ?? {};
      for (const each of source ? [source] : Object.hasOwn(this.exports, name) ? [] : this.#likelyFor(name))
        getOrCreate(wanted, each, () => []).push(...(imported === null ? [] : [imported]));
    }
    for (const [{ load }, inner] of [...wanted].sort(([left], [right]) => left.position - right.position))
      barrels.get(load())?.loadNames(inner, loading);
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
    getOwnPropertyDescriptor(exports, name) {
      if (barrel.copied.delete(name)) Reflect.set(exports, name, Reflect.get(exports, name));
      return (barrel.find(name), Reflect.getOwnPropertyDescriptor(exports, name));
    },
    defineProperty: (exports, name, wanted) => (barrel.find(name), Reflect.defineProperty(exports, name, wanted)),
    deleteProperty: (exports, name) => (barrel.find(name), Reflect.deleteProperty(exports, name)),
    ownKeys: (exports) => (barrel.findAll(), Reflect.ownKeys(exports)),
    preventExtensions: (exports) => (barrel.findAll(), Reflect.preventExtensions(exports)),
  });
}

const specifierIn = (require: Require): string => /require\(["'](.*?)["']\)/.exec(String(require))?.[1] ?? "";

/** Returns what the barrel calls once its ordinary imports have run, with true if all is to run then. */
export function reexport(
  module: JestModule & { exports: Exports },
  reexports: Reexport[],
  isLoose: Looseness = false,
): (runsAll?: boolean) => void {
  const barrel = new Barrel(module.exports, reexports, isLoose, watchForReset(module));
  if (barrel.stars.length > 0 || barrel.copied.size > 0) module.exports = withStars(barrel);
  barrels.set(module.exports, barrel);
  return (runsAll = isEager()) => {
    barrel.running--;
    for (const { load, require } of barrel.sources)
      if (runsAll || mustRunNow(module, load, () => specifierIn(require))) load();
  };
}

/** For an import by name. It leaves a mock alone, and a barrel that is in a cycle with the importer. */
export function loadNames(exports: Exports, names: string[]): Exports {
  barrels.get(exports)?.loadNames(names);
  return exports;
}
