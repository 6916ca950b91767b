import { join } from "node:path";
import { build, createProject } from "../../test/support/harness/index.js";
import { alternate, node, ratio } from "./measure.js";
import { nativeNode, withBabelPlugin } from "./peers.js";

const program = (phase) => `
  import ${phase} * as ts from "typescript";
  import ${phase} * as lodash from "lodash-es";
  import ${phase} * as dates from "date-fns";
  if (process.argv[2]) console.log(ts.default.version, lodash.chunk([1], 1), dates.format(0, "y"));
`;

export async function startup() {
  const [empty, eager, deferred] = ["export {};", program(""), program("defer")].map((main) =>
    createProject({ "main.js": main }),
  );
  const built = async (project, output) => node((await build(project, output)).main);
  const fast = alternate(
    {
      emptyESM: await built(empty, "esm"),
      esm: await built(deferred, "esm"),
      emptyCommonJS: await built(empty, "commonjs"),
      commonjs: await built(deferred, "commonjs"),
      babel: node(withBabelPlugin(deferred)),
    },
    101,
  );
  const slow = alternate(
    {
      empty: await built(empty, "esm"),
      eager: await built(eager, "esm"),
      emptyNative: nativeNode(join(empty.source, "main.js")),
      native: nativeNode(join(deferred.source, "main.js")),
    },
    9,
  );
  return [
    ratio("ES modules", fast.esm, fast.emptyESM, 1.1),
    ratio("CommonJS", fast.commonjs, fast.emptyCommonJS, 1.1),
    ratio("Babel's plugin, CommonJS", fast.babel, fast.emptyCommonJS),
    ratio("Node 26, native defer", slow.native, slow.emptyNative),
    ratio("Eager imports", slow.eager, slow.empty),
  ];
}
