import { join } from "node:path";
import { build, compileTree, createProject, readTree, repositoryRoot, runNode } from "../support/harness/index.js";
import { lines, printed } from "../support/programs.js";

const chain = (length, text) =>
  Object.fromEntries(Array.from({ length }, (_, index) => [`m${index}.js`, text(index, `./m${index + 1}.js`)]));

// Node links recursively, and its own stack ends before 4,000.
test("a chain 3,000 modules deep runs, as its source does", async () => {
  const project = createProject({
    ...chain(3000, (index, next) => `import { depth as below } from "${next}"; export const depth = below + 1;`),
    "m3000.js": "export const depth = 0;",
    "main.js": 'import { depth } from "./m0.js"; console.log(depth);',
  });
  const { main } = await build(project, "exact");
  const success = { stdout: lines(3000), stderr: "", status: 0 };
  expect(await runNode([join(project.source, "main.js")])).toEqual(success);
  expect(await runNode([main])).toEqual(success);
});

test("the linker itself needs no stack for 10,000 modules, with stars and await", async () => {
  const main = `
    import { createModuleSource } from "@phase-imports/babel-plugin-transform/compile";
    const size = 10000;
    const create = (index, text) => createModuleSource(text, "chain/" + index);
    create(size, "await 0; export const last = 1;");
    for (let index = 0; index < size; index++) create(index, \`export * from "./\${index + 1}"; export const v\${index} = 1;\`);
    const ns = await import.defer(create(0, ""));
    console.log(ns.last, Object.keys(ns).length);
  `;
  expect(await printed({ "main.js": main }, "esm")).toBe(lines("1 10001"));
});

const CHECKS = {
  "lodash-es": [
    "lodash.js",
    `[lib.chunk([1, 2, 3], 2), lib.merge({ a: [1] }, { a: [2, 3] }), lib.template("<%= x %>!")({ x: 1 }), lib.camelCase("a b"),
      lib.default([3, 1, 2]).map((n) => n * 2).sortBy().value(), lib.isEqual(lib.cloneDeep(new Map([[1, {}]])), new Map([[1, {}]]))]`,
  ],
  "date-fns": [
    "index.js",
    `[lib.format(new Date(2020, 1, 29), "PPPP"), lib.formatDistance(0, 1e10), lib.addBusinessDays(new Date(2021, 0, 1), 10),
      lib.parse("3 May 2001", "d MMMM yyyy", 0), lib.intervalToDuration({ start: 0, end: 1e11 })]`,
  ],
};

test.each(Object.entries(CHECKS))("%s, compiled whole, gives what the original gives", async (name, [entry, calls]) => {
  const original = readTree(join(repositoryRoot, "node_modules", name));
  const modules = Object.entries(original).filter(
    ([file]) => file === "package.json" || (file.endsWith(".js") && !/\bcdn\b/.test(file)),
  );
  const check = `
    import * as lib from "./${entry}";
    const shapes = Object.entries(lib).map(([key, value]) => [key, typeof value, value?.name, value?.length]);
    console.log(JSON.stringify([shapes, ${calls}]));
  `;
  const project = createProject({ ...Object.fromEntries(modules), "check.mjs": check });
  const { directory } = compileTree(project, "exact", {
    plugin: { mode: "exact", entries: [entry] },
    isCompiled: (file) => file.endsWith(".js"),
  });

  const [expected, actual] = await Promise.all(
    [project.source, directory].map((root) => runNode([join(root, "check.mjs")])),
  );
  expect(JSON.parse(expected.stdout)[0].length).toBeGreaterThan(200);
  expect(actual).toEqual(expected);
});
