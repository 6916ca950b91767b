import { join } from "node:path";
import { build, compileTree, createProject, readTree, repositoryRoot } from "../../test/support/harness/index.js";
import { alternate, node, ratio } from "./measure.js";

export function exactLoad() {
  const lodash = readTree(join(repositoryRoot, "node_modules/lodash-es"));
  const project = createProject({
    ...lodash,
    "main.js": 'import * as lodash from "./lodash.js"; lodash.chunk([1], 1);',
  });
  const { directory } = compileTree(project, "exact", { plugin: { mode: "exact", entries: ["main.js"] } });
  const times = alternate(
    { native: node(join(project.source, "main.js")), exact: node(join(directory, "main.js")) },
    21,
  );
  return [ratio("exact", times.exact, times.native, 1.3)];
}

/** Layers of twenty modules, each of which star-exports two of the next layer: diamonds all the way down. */
function layers(size, width = 20) {
  const below = (index, offset) => index - (index % width) + width + ((index + offset) % width);
  const stars = (targets) =>
    targets
      .filter((target) => target < size)
      .map((target) => `export * from "./m${target}.js";`)
      .join("\n");
  const modules = Array.from({ length: size }, (_, index) => [
    `m${index}.js`,
    `${stars([below(index, 0), below(index, 1)])}\nexport const v${index} = ${index};`,
  ]);
  return createProject({
    ...Object.fromEntries(modules),
    "all.js": stars(Array.from({ length: width }, (_, index) => index)),
    "main.js": `import * as all from "./all.js"; if (Object.values(all).length !== ${size}) throw new Error("Exports are missing.");`,
  });
}

export async function exactScaling() {
  const [small, large] = [await build(layers(1000), "exact"), await build(layers(10_000), "exact")];
  const times = alternate({ small: node(small.main), large: node(large.main) }, 5);
  return [ratio("10,000 modules over 1,000", times.large, times.small, 10)];
}
