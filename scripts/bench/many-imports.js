import { createProject } from "../../test/support/harness/index.js";

const MODULES = 300;
const STEPS = [1, 7, 19, 41, 63];
export const importsAmong = (modules) => STEPS.reduce((sum, step) => sum + modules - step, 0);
export const IMPORTS = importsAmong(MODULES);

/**
 * Each module imports five later ones, where there are that many, and uses them all as it runs. No bundler can fold the sum.
 *
 * @param inFunctions It uses them by name in a function instead, which the `defer` option can defer.
 */
export function manyImports(phase, modules = MODULES, inFunctions = false) {
  const call = inFunctions ? "()" : "";
  const files = { "main.js": 'import { total } from "./m0.js"; if (!total) process.exit(1);' };
  for (let index = 0; index < modules; index++) {
    const later = STEPS.map((step) => index + step).filter((next) => next < modules);
    const binding = (next) => (inFunctions ? `{ total as m${next} }` : `${phase} * as m${next}`);
    const uses = later.map((next) => `m${next}${call || ".total"}`).reverse();
    const sum = `(${["process.argv.length", ...uses].join(" + ")}) % 1000 || 1`;
    files[`m${index}.js`] = [
      ...later.map((next) => `import ${binding(next)} from "./m${next}.js";`),
      inFunctions ? `export function total() { return ${sum}; }` : `export const total = ${sum};`,
    ].join("\n");
  }
  if (inFunctions) files["main.js"] = 'import { total } from "./m0.js"; globalThis.run = () => total();';
  return createProject(files);
}
