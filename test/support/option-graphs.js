// Random programs whose modules have no effects, for comparing a build with the `defer` option and one without.
import fc from "fast-check";
import { createProject, runNode } from "./harness/index.js";

/** How a module uses an import: in a function, as it loads, through a function that it calls as it loads, or not at all. */
export const ANY_ORDER = ["later", "later", "later", "calls", "calls", "bare", "star"];
export const ORDER_MATTERS = [...ANY_ORDER, "later", "later", "reads", "reads through a call"];

function graphs(kinds) {
  return fc.integer({ min: 3, max: 7 }).chain((size) => {
    const edges = fc.array(fc.record({ target: fc.nat(size - 1), kind: fc.constantFrom(...kinds) }), {
      minLength: 1,
      maxLength: 3,
    });
    const module = fc.oneof({ arbitrary: edges, weight: 4 }, { arbitrary: fc.constant([]), weight: 1 });
    return fc.record({ roots: edges, modules: fc.array(module, { minLength: size, maxLength: size }) });
  });
}

function moduleText(name, edges, specifierOf) {
  const imports = [];
  const calls = [];
  const atLoad = [];
  const rest = [];
  edges.forEach(({ target, kind }, index) => {
    const from = JSON.stringify(specifierOf(target));
    if (kind === "bare") return imports.push(`import ${from};`);
    if (kind === "star") return imports.push(`export * from ${from};`);
    if (kind.startsWith("reads")) {
      imports.push(`import { value_m${target} as value${index} } from ${from};`);
      rest.push(`function read${index}() { return value${index}; }`);
      return atLoad.push(kind === "reads" ? `value${index}` : `read${index}()`);
    }
    imports.push(`import { walk_m${target} as walk${index} } from ${from};`);
    calls.push(`walk${index}(depth - 1)`);
    if (kind === "calls") atLoad.push(`walk_${name}(2)`);
  });
  return [
    ...imports,
    ...rest,
    `export function walk_${name}(depth) { return depth ? "${name}(" + [${calls}] + ")" : "${name}"; }`,
    `export const value_${name} = "${name}[" + [${atLoad}] + "]";`,
  ].join("\n");
}

/** The files of that many programs, and a main.js that prints a line for each. */
export function optionPrograms({ kinds, seed, count, specifier = (_, file) => `./${file}` }) {
  const files = {};
  const runs = fc.sample(graphs(kinds), { seed, numRuns: count }).map(({ roots, modules }, index) => {
    const text = (name, edges) => moduleText(name, edges, (target) => specifier(`g${index}`, `m${target}.js`));
    modules.forEach((edges, each) => (files[`g${index}/m${each}.js`] = text(`m${each}`, edges)));
    files[`g${index}/start.js`] = text("start", roots);
    return `() => import("./g${index}/start.js")`;
  });
  files["main.js"] = `
    (async () => {
      for (const load of [${runs}]) {
        try {
          const { value_start, walk_start } = await load();
          console.log(value_start, walk_start(4));
        } catch (error) {
          console.log("fails:", error.message.split("\\n")[0]);
        }
      }
    })();
  `;
  return files;
}

/** The lines of both outputs, for the programs that work as Node's own modules and in the first. */
export async function workingLines(files, plain, deferred) {
  const { stdout } = await runNode(["main.js"], { cwd: createProject(files).source });
  const all = [stdout, plain, deferred].map((output) => output.trimEnd().split("\n"));
  const working = [...all[0].keys()].filter((index) =>
    all.slice(0, 2).every((each) => each[index].startsWith("start")),
  );
  return all.slice(1).map((each) => working.map((index) => `g${index} ${each[index]}`));
}
