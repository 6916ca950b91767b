// Which code ran, by V8's block coverage. It tells whether this run used an import.
import type { Profiler } from "node:inspector";
import { urls } from "../hosts/node/builtins.js";

/** Whether the code at that position of a module's text ran. */
export type HasRun = (url: string, position: number) => boolean;

/** Returns what to call at the end. Without an inspector, all code counts as not run. */
export function startCoverage(): () => HasRun {
  if (!process.features.inspector) return () => () => false;
  const session = new (process.getBuiltinModule("inspector").Session)();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  return () => {
    const ranges = new Map<string, Profiler.CoverageRange[]>();
    // A session in the same thread answers at once.
    session.post("Profiler.takePreciseCoverage", (_, coverage) => {
      for (const { url, functions } of coverage?.result ?? [])
        ranges.set(
          url.startsWith("/") ? urls().pathToFileURL(url).href : url,
          functions.flatMap((each) => each.ranges),
        );
    });
    session.disconnect();
    // An inner range comes after the one that it is in.
    return (url, position) =>
      !!ranges.get(url)?.findLast(({ startOffset, endOffset }) => startOffset <= position && position < endOffset)
        ?.count;
  };
}
