// npm run bench -- [name ...] [--chart docs/reference/startup.svg]
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { removeProjects } from "../../test/support/harness/index.js";
import { bundling, bundlingLarge, serverStart } from "./bundle-scale.js";
import { bundleSize } from "./bundle-size.js";
import { startupChart } from "./chart.js";
import { compileDeferring, compileScaling, compileWithoutSyntax } from "./compile.js";
import { exactLoad, exactScaling } from "./exact.js";
import { growth } from "./growth.js";
import { exactHotCall, hotCall, optionHotCall } from "./hot-call.js";
import { pluginSize } from "./plugin-size.js";
import { projects } from "./projects/index.js";
import { testSuites } from "./projects/test-suites.js";
import { realTools } from "./real-tools.js";
import { registerEntry, registerUntuned } from "./register.js";
import { startup } from "./startup.js";
import { webpackDevelopment, webpackProduction } from "./webpack-scale.js";
import { allUsed } from "./all-used.js";

const BENCHMARKS = {
  startup: ["Start-up with typescript, lodash-es and date-fns unused, over an empty program", startup],
  "all-used": ["300 modules with 1,369 deferred imports, all used, over the eager program", allUsed],
  "real-tools": ["Tools from npm, compiled with { defer: true }, over the originals on Node 24", realTools],
  register: [
    "Tools from npm through the register entry with both options: CPU time over the originals on Node 24",
    registerEntry,
  ],
  "register-untuned": ["The same for five tools that nothing was tuned on", registerUntuned],
  projects: ["Differences that { defer: true } makes to the tests and commands of projects from npm", projects],
  "test-suites": ["Jest suites with a warm cache and both options, over the same without", testSuites],
  "hot-call": ["A hot call through a deferred namespace, over an ordinary one", hotCall],
  "compile-plain": ["Compiling lodash-es, over Babel without the plugin", compileWithoutSyntax],
  "compile-deferring": [
    "Compiling 400 files that defer three large packages, over Babel without the plugin",
    compileDeferring,
  ],
  "compile-scaling": ["Compiling as the project grows", compileScaling],
  growth: ["Compiling an input of ten times the usual size, in the output that grows most", growth],
  size: ["Gzipped bytes that one deferred import adds to a production web bundle", bundleSize],
  "plugin-size": ["Minified bytes that deferring adds through the Vite and esbuild plugins", pluginSize],
  "webpack-production": [
    "webpack: the 300 modules for production without the minifier, over ordinary imports",
    webpackProduction,
  ],
  "webpack-development": [
    "webpack: 1,000 modules under { defer: true } in watch mode, over ordinary imports",
    webpackDevelopment,
  ],
  bundling: ["Vite and esbuild: CPU time for the 300 modules, over the bundler with no plugin", bundling],
  "bundling-large": ["The same for 3,000 modules", bundlingLarge],
  "server-start": ["A cold start of Vite's server with no phase syntax, over no plugin", serverStart],
  "exact-load": ["Exact mode: loading all of lodash-es, over native ES modules", exactLoad],
  "exact-call": ["Exact mode: a hot call through a named import, over native", exactHotCall],
  "option-call": [
    "A hot call through a named import that the `defer` option defers, over an ordinary one",
    optionHotCall,
  ],
  "exact-scaling": ["Exact mode: running a graph of star exports and diamonds", exactScaling],
};

const { values, positionals } = parseArgs({ allowPositionals: true, options: { chart: { type: "string" } } });
const unknown = positionals.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". There are: ${Object.keys(BENCHMARKS).join(", ")}.`);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(BENCHMARKS)) {
  const [title, run] = BENCHMARKS[name];
  const rows = await run();
  removeProjects();
  console.log(`\n${title}`);
  for (const { label, value, text, detail, target } of rows) {
    const verdict = target === undefined ? "" : value <= target ? `within ${target}` : `OVER ${target}`;
    console.log(`  ${label.padEnd(46)} ${text.padStart(8)}  ${detail.padEnd(24)} ${verdict}`.trimEnd());
  }
  if (name === "startup" && values.chart) writeFileSync(values.chart, startupChart(rows));
}
