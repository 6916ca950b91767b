import { createProject } from "../harness/index.js";

const MODULES = 300;
const STEPS = [1, 7, 19, 41, 63];
export const IMPORTS = STEPS.reduce((sum, step) => sum + MODULES - step, 0);

/** Each module imports five later ones, where there are that many, and uses them all as it runs. No bundler can fold the sum. */
export function manyImports(phase) {
  const files = { "main.js": 'import { total } from "./m0.js"; if (!total) process.exit(1);' };
  for (let index = 0; index < MODULES; index++) {
    const later = STEPS.map((step) => index + step).filter((next) => next < MODULES);
    files[`m${index}.js`] = [
      ...later.map((next) => `import ${phase} * as m${next} from "./m${next}.js";`),
      `export const total = (${["process.argv.length", ...later.map((next) => `m${next}.total`).reverse()].join(" + ")}) % 1000 || 1;`,
    ].join("\n");
  }
  return createProject(files);
}
