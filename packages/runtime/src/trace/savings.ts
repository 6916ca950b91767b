import { leadingTo, reachedFrom } from "../shared/graph.js";
import { getOrCreate } from "../shared/values.js";
import { RUNTIME_FILE } from "./places.js";
import type { Import, Timeline, TracedModule } from "./timeline.js";

export interface Saving {
  imports: Import[];
  importers: TracedModule[];
  modules: number;
  time: number;
}

/** The folder of the installed package that holds a file, or nothing for a file outside node_modules. */
const packageOf = ({ url }: TracedModule): string => /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(url)?.[0] ?? "";

const targetOf = ({ target }: Import): TracedModule => target;

/** The roots, and what was loaded through those imports that pass the test. */
const loadedFrom = (roots: TracedModule[], follows: (each: Import) => boolean): Set<TracedModule> =>
  reachedFrom(roots, ({ imports }) => imports.filter((each) => each.target.isLoaded && follows(each)).map(targetOf));

export const totalTime = (modules: Iterable<TracedModule>): number =>
  [...modules].reduce((sum, { time }) => sum + time, 0);

/** The modules of one run, and which of them would go with some of its imports. */
export class ImportGraph {
  readonly reached: Set<TracedModule>;
  /** The imports in the program's own files that bind a name, by file. */
  readonly ownImports = new Map<TracedModule, Import[]>();
  readonly #roots: TracedModule[];

  constructor({ modules, entry }: Timeline) {
    const loaded = [...modules.values()].filter(({ isLoaded }) => isLoaded);
    const imported = new Set(loaded.flatMap(({ imports }) => imports.map(targetOf)));
    this.#roots = loaded.filter(
      (module) => module === entry || !imported.has(module) || module.loadedBy !== module.parent?.loadedBy,
    );
    this.reached = loadedFrom(this.#roots, () => true);
    const own = ["", entry && packageOf(entry)];
    for (const importer of loaded.filter((module) => own.includes(packageOf(module)))) {
      const isCandidate = ({ specifier, isStatic, target }: Import): boolean =>
        isStatic && (importer.declared?.get(specifier) ?? true) && !!target.isLoaded && !RUNTIME_FILE.test(target.url);
      this.ownImports.set(importer, importer.imports.filter(isCandidate));
    }
  }

  /** The modules that nothing else leads to. */
  savedBy(cut: Set<Import>): TracedModule[] {
    const rest = loadedFrom(this.#roots, (each) => !cut.has(each));
    return [...this.reached].filter((module) => !rest.has(module));
  }

  under(roots: TracedModule[], within: Set<TracedModule>): Set<TracedModule> {
    return loadedFrom(
      roots.filter((root) => within.has(root)),
      ({ target }) => within.has(target),
    );
  }

  /** Those modules too. */
  leadingTo(modules: TracedModule[]): Set<TracedModule> {
    return leadingTo(modules, this.reached, ({ imports }) => imports.map(targetOf));
  }

  /** What each import costs by itself. The option goes by specifier, so those of one module under one name count as one. */
  savings(): Saving[] {
    const groups = new Map<string, Pick<Saving, "imports" | "importers">>();
    for (const [importer, imports] of this.ownImports) {
      for (const each of imports) {
        const key = `${each.specifier} ${each.target.url}`;
        const group = getOrCreate(groups, key, () => ({ imports: [], importers: [] }));
        group.imports.push(each);
        group.importers.push(importer);
      }
    }
    const savings = [...groups.values()].map((group) => {
      const saved = this.savedBy(new Set(group.imports));
      return { ...group, modules: saved.length, time: totalTime(saved) };
    });
    return savings.filter(({ modules }) => modules > 0).sort((left, right) => right.time - left.time);
  }
}
