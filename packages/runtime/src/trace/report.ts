import { unlessThrows } from "../shared/values.js";
import { advise, SHARE_WORTH_DEFERRING, type Advice } from "./advice.js";
import type { HasRun } from "./coverage.js";
import { sourceName, sourcePlace } from "./places.js";
import { ImportGraph, totalTime } from "./savings.js";
import type { DeferredUse, Timeline, TracedModule } from "./timeline.js";

const MOST_ROWS = 12;
const MOST_CHANGES = 4;

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

function cost(time: number, modules: number | undefined): string {
  return `${time.toFixed(1).padStart(7)} ms${modules === undefined ? "" : count(modules, "module").padStart(14)}`;
}

function section<Item>(title: string, items: Item[], row: (item: Item) => string): string[] {
  if (items.length === 0) return [];
  const more = items.length > MOST_ROWS ? [`  and ${items.length - MOST_ROWS} more`] : [];
  return ["", title, ...items.slice(0, MOST_ROWS).map((item) => `  ${row(item)}`), ...more];
}

function namespaceOf({ namespace }: DeferredUse): object | undefined {
  // It throws for a module that could not be resolved, and that nothing needed.
  return namespace && unlessThrows(namespace);
}

function deferredSections({ deferred }: Timeline, knowsModules: boolean): string[] {
  const used = deferred.flatMap(({ first, ...rest }) => (first ? { first, ...rest } : []));
  // Imports of one module share their namespace object, and a use of it shows for only one of them.
  const shared = new Set(used.map(namespaceOf));
  const unused = deferred.filter(
    (each) => !each.first && !(shared.size > 0 && namespaceOf(each) && shared.has(namespaceOf(each))),
  );
  return [
    ...section(
      "Deferred imports that were used:",
      used.sort((left, right) => right.first.time - left.first.time),
      ({ specifier, first }) =>
        `${cost(first.time, knowsModules ? first.modules : undefined)}  "${specifier}", first at ${sourcePlace(first.site)}`,
    ),
    ...section(
      "Deferred imports that were never used:",
      unused,
      ({ specifier, importer }) => `"${specifier}" in ${sourceName(importer)}`,
    ),
  ];
}

function effectsSection(loaded: TracedModule[]): string[] {
  const rows = loaded
    .filter(({ changed }) => changed.length > 0)
    .map(({ url, changed }) => {
      const more = changed.length > MOST_CHANGES ? ` and ${changed.length - MOST_CHANGES} more` : "";
      return `  ${sourceName(url)}: ${changed.slice(0, MOST_CHANGES).join(", ")}${more}`;
    });
  return rows.length > 0 ? ["", "Modules that changed something global, and so should not be deferred:", ...rows] : [];
}

function adviceSection(advice: Advice | undefined, total: number): string[] {
  if (!advice) return ["", "For a list of what to defer, install @phase-imports/babel-plugin-transform."];
  const { list, saved, savedByBarrels } = advice;
  const gain = (modules: TracedModule[]): string =>
    `${count(modules.length, "module")} and ${totalTime(modules).toFixed(0)} ms`;
  const option = `  "defer": [${list.map((each) => JSON.stringify(each)).join(", ")}]`;
  const lines = list.length > 0 ? ["", `To save ${gain(saved)}, add these to the option:`, option] : [];
  if (totalTime(savedByBarrels) > total * SHARE_WORTH_DEFERRING)
    lines.push(
      "",
      `Barrels load up to ${gain(savedByBarrels)} for names that no file takes. To leave those out, add:`,
      '  "barrels": true',
    );
  return lines;
}

/** @param hasRun Undefined where Node does not report its modules. */
export function writeReport(timeline: Timeline, hasRun: HasRun | undefined): string {
  if (!hasRun) {
    const versionWarning = `The cost of ordinary imports, and counts of modules, need Node 22.15 or later. This is ${process.version}.`;
    return ["Start-up trace", ...deferredSections(timeline, false), "", versionWarning].join("\n");
  }
  const loaded = [...timeline.modules.values()].filter(({ isLoaded }) => isLoaded);
  // The entry's time is the program's own work.
  const dependencies = loaded.filter((module) => module !== timeline.entry);
  const total = totalTime(dependencies);
  const graph = new ImportGraph(timeline);
  const savings = graph.savings().filter(({ time }) => time >= total * SHARE_WORTH_DEFERRING);
  const advice = advise(timeline, graph, hasRun);
  return [
    `Start-up trace: ${count(loaded.length, "module")}, loaded in ${total.toFixed(0)} ms`,
    ...deferredSections(timeline, true),
    ...section(
      "Ordinary imports in your files, by what only each of them loads:",
      savings,
      ({ imports, importers, time, modules }) => {
        const others = importers.length > 1 ? ` and ${count(importers.length - 1, "other file")}` : "";
        const obstacle = imports.map((each) => advice?.obstacles.get(each)).find(Boolean);
        return `${cost(time, modules)}  "${imports[0]?.specifier}" in ${sourceName(importers[0]?.url ?? "")}${others}${obstacle ? ` (${obstacle})` : ""}`;
      },
    ),
    ...effectsSection(dependencies),
    ...adviceSection(advice, total),
  ].join("\n");
}
