// Plugins and loaders that change imports themselves.
import { buildAndRun, createProject } from "../support/harness/index.js";
import { lines } from "../support/programs.js";
import { tool, tools } from "../support/tools/plugins.js";

const LIB = { "lib.js": 'console.log("lib"); export const x = 1;' };
const USE = 'console.log("main"); console.log(lib.x);';

async function print(files, output, options) {
  const { stdout, stderr } = await buildAndRun(createProject(files, { tools }), output, options);
  return stdout + stderr;
}

describe.each(["first", "last"])("with the plugin %s", (place) => {
  describe.each(["esm", "commonjs", "webpack", "exact"])("as %s", (output) => {
    test("add-import-extension leaves an import deferred", async () => {
      const files = { ...LIB, "main.ts": `import defer * as lib from "./lib"; ${USE}` };
      const babel = {
        place,
        presets: ["@babel/preset-typescript"],
        plugins: [tool("babel-plugin-add-import-extension")],
      };
      expect(await print(files, output, { entry: "main.ts", babel })).toBe(lines("main", "lib", 1));
    });

    test("the parser may be set up for import assertions", async () => {
      const main = `import defer * as lib from "./lib.js"; import defer * as data from "./a.json" assert { type: "json" }; ${USE} console.log(data.default);`;
      const babel = { place, plugins: [tool("@babel/plugin-syntax-import-assertions")] };
      expect(await print({ ...LIB, "a.json": "2", "main.js": main }, output, { babel })).toBe(
        lines("main", "lib", 1, 2),
      );
    });
  });

  test("dynamic-import-node leaves import.defer() deferred, and import() able to take a source", async () => {
    const main = `
      const names = { lib: "./lib.js" };
      import.defer(names?.lib).then(async (lib) => { ${USE} console.log((await import(await import.source("./lib.js"))).x); });
    `;
    const babel = {
      place,
      plugins: [tool("babel-plugin-dynamic-import-node"), "@babel/plugin-transform-optional-chaining"],
    };
    expect(await print({ ...LIB, "main.js": main }, "commonjs", { babel })).toBe(lines("main", "lib", 1, 1));
  });
});

test("proxyquire's stubs reach their own importer alone, in whatever order they are used", async () => {
  const files = {
    "lib.js": 'export const x = "real";',
    "user.js": `
      import defer * as lib from "./lib.js";
      import source code from "./lib.js";
      export const read = async () => [lib.x, [lib][0].x, (await import(code)).x].join();
    `,
    "main.js": `
      const stubbed = (x) => require("proxyquire")("./user.js", { "./lib.js": { x } });
      const users = [stubbed("one"), require("./user.js"), stubbed("two")];
      Promise.all(users.reverse().map(({ read }) => read())).then((all) => console.log(all.join(" ")));
    `,
  };
  expect(await print(files, "commonjs")).toBe(lines("two,two,two real,real,real one,one,one"));
});

test("proxyquire can stand in for a package that is not installed", async () => {
  const files = {
    "user.js": 'import defer * as editor from "not-installed"; export const read = () => editor.x;',
    "main.js": 'console.log(require("proxyquire").noCallThru()("./user.js", { "not-installed": { x: 1 } }).read());',
  };
  expect(await print(files, "commonjs")).toBe(lines(1));
});
