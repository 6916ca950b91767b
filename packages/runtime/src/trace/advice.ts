// The options that would make this run faster. The compiler says which imports it accepts.
import { fs, modules, pathOf } from "../hosts/node/builtins.js";
import { ADVISER_FILE, type Adviser } from "../shared/compiler.js";
import { getOrCreate, unlessThrows } from "../shared/values.js";
import type { HasRun } from "./coverage.js";
import { type ImportGraph, totalTime } from "./savings.js";
import type { Import, Timeline, TracedModule } from "./timeline.js";

export interface Advice {
  /** Why an import is not on the list. */
  obstacles: Map<Import, string>;
  list: string[];
  saved: TracedModule[];
  /** The further modules that the `barrels` option would leave out. */
  savedByBarrels: TracedModule[];
}

/** Of the time that all modules took. */
export const SHARE_WORTH_DEFERRING = 0.01;

const isFile = ({ url }: TracedModule): boolean => url.startsWith("file:");

function findCompiler(entry: string): Adviser | undefined {
  for (const base of [import.meta.url, entry]) {
    for (const name of ["@phase-imports/babel-plugin-transform", "phase-imports/babel"]) {
      const require = modules().createRequire(base);
      const file = unlessThrows(() => require.resolve(name))?.replace(/\w+(?=\.c?js$)/, ADVISER_FILE);
      if (file && fs().existsSync(file)) return require(file) as Adviser;
    }
  }
  return undefined;
}

/** Undefined if the compiler is not installed. */
export function advise(timeline: Timeline, graph: ImportGraph, hasRun: HasRun): Advice | undefined {
  const { entry } = timeline;
  const compiler = entry && isFile(entry) ? findCompiler(entry.url) : undefined;
  if (!entry || !compiler) return undefined;

  const obstacles = new Map<Import, string>();
  const refused = new Set<string>();
  const candidates = new Map<string, [TracedModule, Import][]>();
  const importers = [...graph.ownImports.keys()].filter(isFile);
  for (const importer of importers) {
    const verdicts = compiler.judgeImports(pathOf(importer.url), importer.text);
    for (const each of graph.ownImports.get(importer) ?? []) {
      const { reason, uses } = verdicts.get(each.specifier) ?? { reason: "it is no import declaration", uses: [] };
      if (reason && verdicts.has(each.specifier)) refused.add(each.specifier);
      if (reason) obstacles.set(each, `stays ordinary: ${reason}`);
      else if (uses.some((position) => hasRun(importer.url, position))) obstacles.set(each, "this run used it");
      else getOrCreate(candidates, each.specifier, () => []).push([importer, each]);
    }
  }
  const folders = new Set(importers.map(({ url }) => pathOf(new URL(".", url).href).slice(0, -1)));
  for (const specifier of compiler.refusedElsewhere([...candidates.keys()], pathOf(entry.url), [...folders]))
    refused.add(specifier);

  const drop = (specifier: string, obstacle?: string): void => {
    if (obstacle) for (const [, each] of candidates.get(specifier) ?? []) obstacles.set(each, obstacle);
    candidates.delete(specifier);
  };
  const cut = (): Set<Import> => new Set([...candidates.values()].flat().map(([, each]) => each));
  for (const specifier of refused)
    drop(specifier, "it has to stay ordinary in another file; PHASE_IMPORTS_EXPLAIN=1 says where");

  // A module that other imports still load may have any effect.
  const withEffects = graph.savedBy(cut()).filter(({ changed }) => changed.length > 0);
  const aboveEffects = graph.leadingTo(withEffects);
  for (const [specifier, imports] of candidates)
    if (imports.some(([, { target }]) => aboveEffects.has(target)))
      drop(specifier, "a module under it changes something global");

  const skipped = new Set(graph.savedBy(cut()));
  const least = totalTime([...graph.reached].filter((module) => module !== entry)) * SHARE_WORTH_DEFERRING;
  for (const [specifier, imports] of candidates) {
    const targets = imports.filter(([importer]) => !skipped.has(importer)).map(([, { target }]) => target);
    if (totalTime(graph.under(targets, skipped)) < Math.max(least, Number.MIN_VALUE)) drop(specifier);
  }

  const saved = graph.savedBy(cut());
  const gone = new Set(saved);
  const left = [...graph.reached].filter((module) => isFile(module) && !gone.has(module));
  const unwanted = compiler.unwantedReexports(left.map(({ url }) => pathOf(url)));
  const lines = left.flatMap(({ url, imports }) =>
    imports.filter(({ specifier }) => unwanted.get(pathOf(url))?.has(specifier)),
  );
  const savedByBarrels = graph.savedBy(new Set([...cut(), ...lines])).filter((module) => !gone.has(module));
  return { obstacles, list: [...candidates.keys()], saved, savedByBarrels };
}
