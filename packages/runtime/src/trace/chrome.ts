// Chrome's trace format. Node reads a whole graph before it runs any of it, so the real order makes no flame chart.
// Each module is drawn instead as long as its cost with all that it was first to import, under its importer.
import { getOrCreate } from "../shared/values.js";
import { shortName, sourcePlace } from "./places.js";
import type { DeferredUse, Timeline, TracedModule } from "./timeline.js";

const MICROSECONDS = 1000;

export function chromeTrace({ modules, deferred }: Timeline): object {
  const children = new Map<TracedModule | DeferredUse | undefined, TracedModule[]>();
  for (const module of modules.values()) {
    const { parent, loadedBy, isLoaded } = module;
    const owner = parent?.isLoaded && parent.loadedBy === loadedBy ? parent : loadedBy;
    if (isLoaded) getOrCreate(children, owner, () => []).push(module);
  }
  const titleOf = (tid: number, name: string): object => ({
    name: "thread_name",
    ph: "M",
    pid: 1,
    tid,
    args: { name },
  });
  const traceEvents = [titleOf(1, "Ordinary imports"), titleOf(2, "Deferred imports")];
  const slice = (name: string, tid: number, start: number, end: number, args: object): void => {
    const ts = Math.round(start * MICROSECONDS);
    traceEvents.push({ name, cat: "import", ph: "X", pid: 1, tid, ts, dur: Math.round(end * MICROSECONDS) - ts, args });
  };

  /** Returns where they end. */
  const drawUnder = (owner: TracedModule | DeferredUse | undefined, track: number, start: number): number =>
    (children.get(owner) ?? []).reduce((from, module) => {
      const end = drawUnder(module, track, from) + module.time;
      slice(shortName(module.url), track, from, end, { ownMilliseconds: module.time });
      return end;
    }, start);

  drawUnder(undefined, 1, 0);
  let free = 0;
  const used = deferred.flatMap((use) => (use.first ? { use, ...use.first } : []));
  for (const { use, start: usedAt, time, site } of used.sort((left, right) => left.start - right.start)) {
    const start = Math.max(free, usedAt);
    free = Math.max(drawUnder(use, 2, start), children.size > 0 ? start : start + time);
    slice(`defer "${use.specifier}"`, 2, start, free, { firstUse: sourcePlace(site), milliseconds: time });
  }
  return { traceEvents, displayTimeUnit: "ms" };
}
