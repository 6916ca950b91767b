import { fileURLToPath } from "node:url";
import { importsAmong, manyImports } from "./many-imports.js";
import { count, execute, medians, node, ratio } from "./measure.js";

const scriptAt = (name) => fileURLToPath(new URL(name, import.meta.url));
const measure = (commands, rounds) => medians(commands, rounds, (command) => JSON.parse(execute(command).stdout));

/** The most CPU time with no phase syntax, with `import defer` and with the option, and the most bytes for the last. */
const TARGETS = { vite: [1.15, 1.5, 2.5, 40], esbuild: [1.4, 3, 4.5] };

function bundleScale(modules, rounds) {
  const sourceOf = (...args) => manyImports(...args).source;
  const [eager, deferred, inFunctions] = [
    sourceOf("", modules),
    sourceOf("defer", modules),
    sourceOf("", modules, true),
  ];
  return Object.entries(TARGETS).flatMap(([bundler, targets]) => {
    const job = (source, variant) => node(scriptAt("bundle-job.js"), source, bundler, variant);
    const { bare, plain, written, bareFunctions, option } = measure(
      {
        bare: job(eager, "bare"),
        plain: job(eager, "plugin"),
        written: job(deferred, "plugin"),
        bareFunctions: job(inFunctions, "bare"),
        option: job(inFunctions, "option"),
      },
      rounds,
    );
    const bytes = (ours, base) => (ours.bytes - base.bytes) / importsAmong(modules);
    return [
      ratio(`${bundler}, no phase syntax`, plain.cpu, bare.cpu, targets[0]),
      ratio(`${bundler}, import defer`, written.cpu, bare.cpu, targets[1]),
      ratio(`${bundler}, { defer: true }`, option.cpu, bareFunctions.cpu, targets[2]),
      count(`${bundler}, import defer, bytes for each import`, bytes(written, bare), "B"),
      count(`${bundler}, { defer: true }, bytes for each import`, bytes(option, bareFunctions), "B", targets[3]),
    ];
  });
}

export const bundling = () => bundleScale(300, 9);
export const bundlingLarge = () => bundleScale(3000, 3);

export function serverStart() {
  const { source } = manyImports("");
  const job = (variant) => node(scriptAt("serve-job.js"), source, variant);
  const { bare, plugin } = measure({ bare: job("bare"), plugin: job("plugin") }, 9);
  return [ratio("time", plugin.time, bare.time, 1.1), ratio("memory", plugin.memory, bare.memory, 1.1, "MB")];
}
