import { sourceName, sourcePlace } from "./places.js";
import { findSavings, totalTime } from "./savings.js";
import type { DeferredUse, Timeline } from "./timeline.js";

const MOST_ROWS = 12;
/** Of the time that all modules took. */
const SHARE_WORTH_DEFERRING = 0.01;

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
  try {
    return namespace?.();
  } catch {
    // It could not be resolved, and nothing needed it.
    return undefined;
  }
}

function deferredSections({ deferred }: Timeline, knowsModules: boolean): string[] {
  const used = deferred.flatMap(({ first, ...rest }) => (first ? [{ first, ...rest }] : []));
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

export function writeReport(timeline: Timeline, knowsModules: boolean): string {
  if (!knowsModules) {
    const note = `The cost of ordinary imports, and counts of modules, need Node 22.15 or later. This is ${process.version}.`;
    return ["Start-up trace", ...deferredSections(timeline, false), "", note].join("\n");
  }
  const loaded = [...timeline.modules.values()].filter(({ isLoaded }) => isLoaded);
  // The entry's time is the program's own work.
  const total = totalTime(loaded.filter((module) => module !== timeline.entry));
  const savings = findSavings(timeline).filter(({ time }) => time >= total * SHARE_WORTH_DEFERRING);
  const list = [...new Set(savings.map(({ specifier }) => JSON.stringify(specifier)))];
  return [
    `Start-up trace: ${count(loaded.length, "module")}, loaded in ${total.toFixed(0)} ms`,
    ...deferredSections(timeline, true),
    ...section(
      "Ordinary imports in your files, by what deferring each would save:",
      savings,
      ({ specifier, importers, time, modules }) => {
        const others = importers.length > 1 ? ` and ${count(importers.length - 1, "other file")}` : "";
        return `${cost(time, modules)}  "${specifier}" in ${sourceName(importers[0]?.url ?? "")}${others}`;
      },
    ),
    ...(list.length > 0 ? ["", "To defer them, give the plugin this option:", `  "defer": [${list.join(", ")}]`] : []),
  ].join("\n");
}
