// Says which packages the main thread evaluates at start-up, and which later.
// It asks V8's coverage what has run, so the program needs no changes: node --require ./trace.cjs dist/main.js
const { Session } = require("node:inspector");
const { isMainThread } = require("node:worker_threads");

function trace() {
  const session = new Session();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.startPreciseCoverage", { callCount: true });

  const seen = new Set();
  const newlyEvaluated = () => {
    const found = [];
    session.post("Profiler.takePreciseCoverage", (error, { result }) => {
      for (const { url, functions } of result) {
        const name = /node_modules\/((?!@phase-imports)[^/]+)/.exec(url)?.[1];
        if (!name || seen.has(name) || !functions.some(({ ranges }) => ranges[0].count > 0)) continue;
        seen.add(name);
        found.push(name);
      }
    });
    return found.sort().join(", ") || "no package";
  };

  // The program reads its arguments once its imports are done, and before it does anything else.
  const { argv } = process;
  argv.slice = (...range) => {
    delete argv.slice;
    console.log(`[evaluated at start-up: ${newlyEvaluated()}]`);
    return argv.slice(...range);
  };
  process.on("exit", () => console.log(`[evaluated by the command: ${newlyEvaluated()}]`));
}

if (isMainThread) trace();
