import type { Import, Timeline, TracedModule } from "./timeline.js";

export interface Saving {
  specifier: string;
  importers: TracedModule[];
  modules: number;
  time: number;
}

/** The folder of the installed package that holds a file, or nothing for a file outside node_modules. */
const packageOf = ({ url }: TracedModule): string => /^.*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(url)?.[0] ?? "";

function reachedWithout(roots: TracedModule[], cut: Set<Import>): Set<TracedModule> {
  const reached = new Set(roots);
  for (const { imports } of reached)
    for (const each of imports) if (each.target.isLoaded && !cut.has(each)) reached.add(each.target);
  return reached;
}

export const totalTime = (modules: Iterable<TracedModule>): number =>
  [...modules].reduce((sum, { time }) => sum + time, 0);

/** What deferring each import in the program's own files would save: the modules that nothing else leads to. */
export function findSavings({ modules, entry }: Timeline): Saving[] {
  const loaded = [...modules.values()].filter(({ isLoaded }) => isLoaded);
  const imported = new Set(loaded.flatMap(({ imports }) => imports.map(({ target }) => target)));
  const roots = loaded.filter(
    (module) => module === entry || !imported.has(module) || module.loadedBy !== module.parent?.loadedBy,
  );
  const all = reachedWithout(roots, new Set());
  const own = ["", entry && packageOf(entry)];

  // The option goes by specifier, so the imports of one module under one name are deferred together.
  const groups = new Map<string, { imports: Set<Import>; importers: Set<TracedModule> }>();
  for (const importer of loaded.filter((module) => own.includes(packageOf(module)))) {
    for (const each of importer.imports) {
      const binds = importer.declared?.get(each.specifier) ?? true;
      if (!each.isStatic || !binds || !each.target.isLoaded || /^(@phase-imports|phase-imports)\//.test(each.specifier))
        continue;
      const key = `${each.specifier} ${each.target.url}`;
      const group = groups.get(key) ?? { imports: new Set(), importers: new Set() };
      groups.set(key, group);
      group.imports.add(each);
      group.importers.add(importer);
    }
  }
  const savings = [...groups.values()].map(({ imports, importers }) => {
    const rest = reachedWithout(roots, imports);
    const saved = [...all].filter((module) => !rest.has(module));
    return {
      specifier: ([...imports][0] as Import).specifier,
      importers: [...importers],
      modules: saved.length,
      time: totalTime(saved),
    };
  });
  return savings.filter(({ modules }) => modules > 0).sort((left, right) => right.time - left.time);
}
