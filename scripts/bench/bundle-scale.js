import { fileURLToPath } from "node:url";
import { IMPORTS, manyImports } from "./many-imports.js";
import { alternate, execute, node, ratio } from "./measure.js";

const script = fileURLToPath(new URL("bundle-job.js", import.meta.url));

/** Each contender, and the most bytes for an import and the most build time that it should cost. */
const CONTENDERS = [
  ["Vite", "vite"],
  ["esbuild", "esbuild"],
];

export function bundleScale() {
  const [eager, deferred] = ["", "defer"].map((phase) => manyImports(phase).source);
  return CONTENDERS.flatMap(([name, output, maxBytes, maxTime]) => {
    const commands = { eager: node(script, eager, output, "bare"), deferred: node(script, deferred, output) };
    const sizes = new Map();
    const times = alternate(commands, 5, (command) => {
      const { time, bytes } = JSON.parse(execute(command).stdout);
      sizes.set(command, bytes);
      return time;
    });
    const bytes = Math.round((sizes.get(commands.deferred) - sizes.get(commands.eager)) / IMPORTS);
    return [
      {
        label: `${name}, minified bytes for each import`,
        value: bytes,
        text: `${bytes} B`,
        detail: "",
        target: maxBytes,
      },
      ratio(`${name}, build time`, times.deferred, times.eager, maxTime),
    ];
  });
}
