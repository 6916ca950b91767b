import { readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createProject } from "../../test/support/harness/index.js";
import { IMPORTS, manyImports } from "./many-imports.js";
import { count, execute, medians, node, ratio } from "./measure.js";

const script = fileURLToPath(new URL("webpack-job.js", import.meta.url));
const measure = (commands, rounds) => medians(commands, rounds, (command) => JSON.parse(execute(command).stdout));

export function webpackProduction() {
  const [eager, deferred] = ["", "defer"].map((phase) => manyImports(phase).source);
  return ["webpack", "rspack"].flatMap((bundler) => {
    const job = (source, variant) => node(script, source, bundler, "production", variant);
    const peer = bundler === "webpack" && { "webpack's experiment": job(deferred, "experiment") };
    const { ordinary, ...all } = measure(
      { ordinary: job(eager, "plugin"), [bundler]: job(deferred, "plugin"), ...peer },
      7,
    );
    return Object.entries(all).flatMap(([name, { cpu, bytes }]) => [
      ratio(`${name}, CPU time`, cpu, ordinary.cpu, name === "webpack" ? 1.35 : undefined),
      count(
        `${name}, bytes for each import`,
        (bytes - ordinary.bytes) / IMPORTS,
        "B",
        name === bundler ? 70 : undefined,
      ),
    ]);
  });
}

const MODULES = 1000;

/** Each module imports the next and three later ones, picked by a fixed seed, and uses them in a function. */
function application(isWrittenDeferred) {
  let seed = 1;
  const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const files = { "main.js": 'import { f0 } from "./m0.js"; globalThis.run = () => f0();' };
  for (let index = 0; index < MODULES; index++) {
    const left = MODULES - index - 1;
    const later =
      left > 0 ? [...new Set([0, random(left), random(left), random(left)])].map((step) => index + 1 + step) : [];
    const binding = (next) => (isWrittenDeferred ? `defer * as m${next}` : `{ f${next} }`);
    const calls = later.map((next) => `${isWrittenDeferred ? `m${next}.` : ""}f${next}()`);
    files[`m${index}.js`] = [
      ...later.map((next) => `import ${binding(next)} from "./m${next}.js";`),
      `export function f${index}() { return ${[index, ...calls].join(" + ")}; }\n`,
    ].join("\n");
  }
  const { source } = createProject(files);
  // A watcher takes new files for ones that may have changed during the build.
  for (const name of [".", ...readdirSync(source)]) utimesSync(join(source, name), 1e9, 1e9);
  return source;
}

export function webpackDevelopment() {
  const job = (source, variant) => node(script, source, "webpack", "development", variant, `m${MODULES - 1}.js`);
  const { ordinary, ...all } = measure(
    {
      ordinary: job(application(false), "plugin"),
      ours: job(application(false), "option"),
      "webpack's experiment": job(application(true), "experiment"),
    },
    5,
  );
  return Object.entries(all).flatMap(([name, { time, bytes, rebuilt }]) => {
    const target = (value) => (name === "ours" ? value : undefined);
    return [
      ratio(`${name}, first build`, time, ordinary.time, target(1.7)),
      ratio(`${name}, size of the bundle`, bytes / 1000, ordinary.bytes / 1000, target(3), "kB"),
      count(`${name}, modules rebuilt`, rebuilt, "", target(5)),
    ];
  });
}
