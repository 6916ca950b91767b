import { cpSync } from "node:fs";
import { join } from "node:path";
import { build, createProject, nodeBinary, repositoryRoot } from "../harness/index.js";
import { alternate, ratio } from "./measure.js";

const MODULES = 300;
const STEPS = [1, 7, 19, 41, 63];

/** Each module imports five later ones, where there are that many, and uses them all as it runs. */
function program(phase) {
  const files = { "main.js": 'import { total } from "./m0.js"; if (!total) process.exit(1);' };
  for (let index = 0; index < MODULES; index++) {
    const later = STEPS.map((step) => index + step).filter((next) => next < MODULES);
    files[`m${index}.js`] = [
      ...later.map((next) => `import ${phase} * as m${next} from "./m${next}.js";`),
      `export const total = (${[1, ...later.map((next) => `m${next}.total`).reverse()].join(" + ")}) % 1000 || 1;`,
    ].join("\n");
  }
  return createProject(files);
}

/** Every module looks for the runtime, so it is put where npm would put it. */
function installRuntime({ directory }) {
  for (const name of ["dist", "package.json"]) {
    const installed = join(directory, "node_modules/@phase-imports/runtime", name);
    cpSync(join(repositoryRoot, "packages/runtime", name), installed, { recursive: true });
  }
}

export async function allUsed() {
  const rows = [];
  for (const [output, name] of Object.entries({ esm: "ES modules", commonjs: "CommonJS" })) {
    const [eager, deferred] = [await build(program(""), output), await build(program("defer"), output)];
    installRuntime(deferred);
    for (const major of [24, 20]) {
      const node = nodeBinary(major);
      const times = alternate({ eager: [node, eager.main], deferred: [node, deferred.main] }, 41);
      rows.push(ratio(`${name}, Node ${major}`, times.deferred, times.eager, output === "esm" ? 1.5 : undefined));
    }
  }
  return rows;
}
