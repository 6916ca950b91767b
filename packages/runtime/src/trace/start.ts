import { fs, urls, workerThreads } from "../hosts/node/builtins.js";
import { TRACE_LOADS_COMPILER } from "../shared/compiler.js";
import { nameByURL, warnOfOldNode } from "../shared/preload.js";
import { registry, type Tracer } from "../shared/registry.js";
import { errorMessage } from "../shared/values.js";
import { chromeTrace } from "./chrome.js";
import { startCoverage } from "./coverage.js";
import { watchModules } from "./hooks.js";
import { findCaller } from "./places.js";
import { writeReport } from "./report.js";
import { Timeline, type DeferredUse } from "./timeline.js";

function tracerFor(timeline: Timeline): Tracer {
  return (importer, specifier, namespace) => {
    const use: DeferredUse = { importer, specifier, namespace };
    timeline.deferred.push(use);
    return (evaluate) => {
      if (use.first) return evaluate();
      const first = (use.first = { site: findCaller(), start: performance.now(), time: 0, modules: 0 });
      timeline.attributeChanges(undefined);
      timeline.using.push(use);
      try {
        return evaluate();
      } finally {
        timeline.using.pop();
        first.time = performance.now() - first.start;
      }
    };
  };
}

export function startTrace(): void {
  // Workers inherit `--import`.
  if (!workerThreads().isMainThread || registry().tracer) return;
  nameByURL(/phase-imports\/runtime\/trace$/, urls().pathToFileURL(`${__dirname}/../esm/trace.js`).href);
  warnOfOldNode();
  const timeline = new Timeline();
  const { PHASE_IMPORTS_TRACE } = process.env;
  const file = PHASE_IMPORTS_TRACE && process.getBuiltinModule("path").resolve(PHASE_IMPORTS_TRACE);
  const { writeFileSync, writeSync } = fs();
  registry().tracer = tracerFor(timeline);
  const endCoverage = watchModules(timeline) ? startCoverage() : undefined;

  process.on("exit", () => {
    timeline.isOver = true;
    Reflect.set(globalThis, TRACE_LOADS_COMPILER, true);
    try {
      writeSync(2, `\n${writeReport(timeline, endCoverage?.())}\n`);
      if (file) writeFileSync(file, JSON.stringify(chromeTrace(timeline)));
    } catch (error) {
      // Throwing would change the program's exit code.
      console.error(`The start-up trace could not be written: ${errorMessage(error)}`);
    } finally {
      Reflect.deleteProperty(globalThis, TRACE_LOADS_COMPILER);
    }
  });
}
