import { cpSync } from "node:fs";
import { join } from "node:path";
import { build, stockNodeBinary, repositoryRoot } from "../../test/support/harness/index.js";
import { manyImports } from "./many-imports.js";
import { alternate, ratio } from "./measure.js";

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
    const [eager, deferred] = [await build(manyImports(""), output), await build(manyImports("defer"), output)];
    installRuntime(deferred);
    for (const major of [24, 20]) {
      const node = stockNodeBinary(major);
      const times = alternate({ eager: [node, eager.main], deferred: [node, deferred.main] }, 41);
      rows.push(ratio(`${name}, Node ${major}`, times.deferred, times.eager, output === "esm" ? 1.3 : 1.4));
    }
  }
  return rows;
}
