import { join } from "node:path";
import { build, createProject } from "../../test/support/harness/index.js";
import { alternate, node, ratio, reported } from "./measure.js";
import { nativeNode, withBabelPlugin, withWebpackExperiment } from "./peers.js";

/** Prints nanoseconds for each call, once the loop is optimised. */
function project(statement, callee, calls = 2e6) {
  const main = `
    ${statement}
    export function loop(count) {
      let total = 0;
      for (let index = 0; index < count; index++) total = ${callee}(total + index);
      return total;
    }
    const times = [];
    for (let round = 0; round < 40; round++) {
      const start = performance.now();
      globalThis.result = loop(${calls});
      times.push(performance.now() - start);
    }
    console.log(Math.min(...times) * 1e6 / ${calls});
  `;
  const lib = "export function f(x) { return (x * 3) & 0xffff; }";
  return createProject({ "main.js": main, "lib.js": lib, "node_modules/lib/index.mjs": lib });
}

const EAGER = 'import * as ns from "./lib.js";';
const DEFERRED = 'import defer * as ns from "./lib.js";';

function compare(label, command, base, target) {
  const { ours, ordinary } = alternate({ ours: command, ordinary: base }, 5, reported);
  return ratio(label, ours, ordinary, target, "ns");
}

const built = async (source, output, options) => node((await build(source, output, options)).main);

export async function hotCall() {
  const [eager, deferred] = [EAGER, DEFERRED].map((statement) => project(statement, "ns.f"));
  const slow = project(DEFERRED, "ns.f", 2e5);
  const rows = [];
  for (const output of ["esm", "commonjs", "webpack", "webpack-production", "rspack-production", "vite", "esbuild"]) {
    rows.push(compare(output, await built(deferred, output), await built(eager, output), 1.2));
  }
  const escaping = project(`${DEFERRED} globalThis.escaped = ns;`, "ns.f", 2e5);
  const inPackage = (statement) => built(project(statement.replace("./lib.js", "lib/index.mjs"), "ns.f"), "esm");
  return [
    ...rows,
    compare("esm, into a package", await inPackage(DEFERRED), await inPackage(EAGER), 1.2),
    compare("esm, in a file where the namespace escapes", await built(escaping, "esm"), await built(eager, "esm")),
    compare("Babel's plugin", node(withBabelPlugin(deferred)), await built(eager, "commonjs")),
    compare("webpack's experiment", node(await withWebpackExperiment(slow)), await built(eager, "webpack-production")),
    compare(
      "Node 26, native defer",
      nativeNode(join(slow.source, "main.js")),
      nativeNode(join(eager.source, "main.js")),
    ),
  ];
}

export async function exactHotCall() {
  const named = project('import { f } from "./lib.js";', "f");
  return [compare("exact", await built(named, "exact"), await built(named, "esm"), 1.5)];
}

export async function optionHotCall() {
  const rows = [];
  for (const output of ["esm", "commonjs", "webpack-production", "vite", "esbuild", "exact"]) {
    const [ordinary, deferred] = [1, 2].map(() => project('import { f } from "./lib.js";', "f"));
    rows.push(
      compare(
        output,
        await built(deferred, output, { babel: { plugin: { defer: true } } }),
        await built(ordinary, output),
        1.2,
      ),
    );
  }
  return rows;
}
