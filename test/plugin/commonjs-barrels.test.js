import { spawn } from "node:child_process";
import { build, createProject, writeTree } from "../support/harness/index.js";
import { lines, printed } from "../support/programs.js";

const BARRELS = { barrels: true };
const LOOSE = { constantReexports: true };
const show = (names, value = names) => `import { ${names} } from "./index.js"; console.log(${value});`;
const MODULES = {
  "grey.js": 'export const colour = "grey";',
  "red.js": 'export const colour = "red";',
  "size.js": "export const size = 1;",
};

async function expectWithAndWithout(files, assumptions, expected) {
  for (const plugin of [{}, BARRELS])
    expect(await printed({ ...MODULES, ...files }, "commonjs", { babel: { plugin, assumptions } })).toBe(
      lines(expected),
    );
}

describe.each([
  ["by default", {}],
  ["in loose mode", LOOSE],
])("a CommonJS barrel that leads to itself, %s,", (_, assumptions) => {
  test.each([
    [
      "by its namespace",
      { "index.js": 'export * from "./red.js"; export * as self from "./index.js";' },
      show("self", "self.self.colour"),
    ],
    ["by export *", { "index.js": 'export * from "./index.js"; export * from "./red.js";' }, show("colour")],
    [
      "by a name",
      { "index.js": 'export { colour as tint } from "./red.js"; export { tint as colour } from "./index.js";' },
      show("colour"),
    ],
    [
      "through another's export *",
      {
        "index.js": 'export * from "./other.js"; export * from "./size.js";',
        "other.js": 'export * from "./index.js"; export * from "./red.js";',
      },
      'import * as all from "./index.js"; import { size } from "./index.js"; console.log(Object.values(all).find((each) => each !== size));',
    ],
    [
      "through another's named re-export",
      {
        "index.js": 'export * from "./red.js"; export * from "./other.js";',
        "other.js": 'export { colour } from "./index.js";',
      },
      show("colour"),
    ],
    [
      "through another's namespace",
      {
        "index.js": 'export * as ns from "./other.js"; export * from "./red.js";',
        "other.js": 'export * as ns from "./index.js";',
      },
      show("ns", "ns.ns.colour"),
    ],
  ])("%s gives its names", (_, files, main) => expectWithAndWithout({ ...files, "main.js": main }, assumptions, "red"));
});

test.each([
  ["the last", 'export * from "./grey.js"; export * from "./red.js";', "red"],
  ["not a repeated line", 'export * from "./grey.js"; export * from "./red.js"; export * from "./grey.js";', "red"],
  ["the last of an inner barrel", 'export * from "./both.js"; export * from "./size.js";', "red"],
  [
    "a barrel that is met twice",
    'export * from "./both.js"; export * from "./grey.js"; export * from "./outer.js";',
    "red",
  ],
  ["one with no value", 'export * from "./grey.js"; export * from "./unset.js";', "undefined"],
  ["CommonJS that cannot be scanned", 'export * from "./grey.js"; export * from "./computed.cjs";', "blue"],
])("in loose mode, of the lines that give a name, %s wins", async (_, barrel, expected) => {
  const files = {
    "index.js": barrel,
    "both.js": 'export * from "./grey.js"; export * from "./red.js";',
    "outer.js": 'export * from "./both.js";',
    "unset.js": "export let colour;",
    "computed.cjs": 'exports["col" + "our"] = "blue";',
  };
  for (const main of [show("colour"), 'import * as all from "./index.js"; console.log({ ...all }.colour);'])
    await expectWithAndWithout({ ...files, "main.js": main }, LOOSE, expected);
});

test.each([
  ["export * as", 'export * as utils from "./utils.js";'],
  ["an import that is exported again", 'import * as utils from "./utils.js"; export { utils };'],
  ["an inner barrel", 'export * from "./inner.js";'],
])("a namespace from %s runs only the modules that are read", async (_, barrel) => {
  const files = {
    ...MODULES,
    "index.js": barrel,
    "inner.js": 'export * as utils from "./utils.js";',
    "utils.js": 'export * from "./red.js"; export * from "./loud.js";',
    "loud.js": 'console.log("loud"); export const utils = 1;',
    "main.js": show("utils", "utils.colour"),
  };
  expect(await printed(files, "commonjs", { babel: { plugin: BARRELS } })).toBe(lines("red"));
});

test("barrels that lead to each other run only the modules that are read", async () => {
  const files = {
    ...MODULES,
    "index.js": 'export * from "./other.js"; export * from "./red.js";',
    "other.js": 'export * from "./index.js"; export * from "./loud.js";',
    "loud.js": 'console.log("loud"); export const loud = 1;',
    "main.js": show("colour"),
  };
  expect(await printed(files, "commonjs", { babel: { plugin: BARRELS } })).toBe(lines("red"));
});

test("node --watch starts again after an edit of a barrel that an importer went past", async () => {
  const files = {
    ...MODULES,
    "index.js": 'export * from "./inner.js";',
    "inner.js": 'export { colour } from "./grey.js";',
    "main.js": show("colour"),
  };
  const { directory, main, compiled } = await build(createProject(files), "esm", { babel: { plugin: BARRELS } });
  const child = spawn(process.execPath, ["--watch", main], { timeout: 30_000 });
  // Node starts to watch a file some time after it has been read.
  const edit = () => writeTree(directory, { "inner.js": compiled["inner.js"].replace("grey", "red") });
  let editing;
  let output = "";
  try {
    for await (const text of child.stdout) {
      output += text;
      if (/red\n/.test(output)) break;
      if (output.includes("grey")) editing ??= setInterval(edit, 1000);
    }
  } finally {
    clearInterval(editing);
    child.kill();
  }
  expect(output).toMatch(/grey\n.*red\n/s);
});
