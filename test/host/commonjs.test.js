// A deferred import in CommonJS follows `require` and its cache.
import { build, createProject, writeTree } from "../support/harness/index.js";
import { lines, NODES, runFile } from "../support/programs.js";

const USER = 'import defer * as lib from "./lib.js"; export const read = () => [lib.x, [lib][0].x].join();';
const ATTEMPT =
  "const attempt = (f) => { try { console.log(f()); } catch (error) { console.log(error.name, error.code ?? ''); } };";

describe.each(NODES)("on Node %s", (_, node) => {
  /** Compiles the files, replaces some of the output, and runs an uncompiled script. */
  async function print(files, script, replaced = {}) {
    const built = await build(createProject(files), "commonjs");
    writeTree(built.directory, { ...replaced, "script.js": ATTEMPT + script });
    const { stdout, stderr } = await runFile(built, "script.js", { node });
    return stdout + stderr;
  }
  const forget = (...names) => names.map((name) => `delete require.cache[require.resolve("./${name}")];`).join(" ");

  test("a module that leaves the cache is loaded again by the next importer", async () => {
    const files = { "user.js": USER, "lib.js": "export const x = (globalThis.runs = (globalThis.runs ?? 0) + 1);" };
    const script = `const old = require("./user"); attempt(old.read); ${forget("user", "lib")} attempt(require("./user").read); attempt(old.read);`;
    expect(await print(files, script)).toBe(lines("1,1", "2,2", "1,1"));
  });

  test("a module that had run by the time of the import is the one that its first use gives", async () => {
    const lib = "export const x = (globalThis.runs = (globalThis.runs ?? 0) + 1);";
    const script = `attempt(require("./user").read); const other = require("./other"); ${forget("lib")} attempt(other.read);`;
    expect(await print({ "user.js": USER, "other.js": USER, "lib.js": lib }, script)).toBe(lines("1,1", "1,1"));
  });

  test.each([
    ["an arrow function", "export const read = () =>", ""],
    ["a function that a cycle can call", "export function read() { return", "}"],
  ])("each of many imports gives its own module, of either kind, to %s", async (_, start, end) => {
    const numbers = [...Array(20).keys()];
    const fileOf = (number) => `m${number}.${number % 3 ? "js" : "cjs"}`;
    const textOf = (number) => `${number % 3 ? "export default" : "module.exports ="} ${number};`;
    const imports = [...numbers, 0].map((number, index) => `import defer * as m${index} from "./${fileOf(number)}";`);
    const files = {
      ...Object.fromEntries(numbers.map((number) => [fileOf(number), textOf(number)])),
      "user.js": `${imports.join("")} ${start} [${imports.map((_, index) => `m${index}.default`)}].join(); ${end}`,
    };
    const script = `const { read } = require("./user"); console.log(module.children[0].children.length); attempt(read);`;
    // Its one child is the runtime.
    expect(await print(files, script)).toBe(lines(1, [...numbers, 0].join()));
  });

  test("an error lasts for other importers, until the importer is loaded again", async () => {
    const files = { "user.js": USER, "other.js": USER, "lib.js": "export const x = globalThis.setting.x;" };
    const script = `
      attempt(require("./user").read);
      globalThis.setting = { x: 1 };
      attempt(require("./other").read);
      ${forget("user")} attempt(require("./user").read);
    `;
    expect(await print(files, script)).toBe(lines("TypeError ", "TypeError ", "1,1"));
  });

  test("a corrected file loads", async () => {
    const files = { "user.js": USER, "other.js": USER, "lib.js": "throw new RangeError();" };
    const script = `
      attempt(require("./user").read);
      require("fs").writeFileSync("lib.js", "exports.x = 1;");
      require("fs").utimesSync("lib.js", 1, 1);
      attempt(require("./other").read);
    `;
    expect(await print(files, script)).toBe(lines("RangeError ", "1,1"));
  });

  test("a stub that a hook on `require` gives is not kept for the next importer", async () => {
    const script = `
      const Module = require("module"), load = Module._load;
      for (const x of ["one", undefined, "two"]) {
        Module._load = (name, ...rest) => (x && name === "./lib.js" ? { x } : load(name, ...rest));
        ${forget("user")} attempt(require("./user").read);
      }
    `;
    expect(await print({ "user.js": USER, "lib.js": 'export const x = "real";' }, script)).toBe(
      lines("one,one", "real,real", "two,two"),
    );
  });

  test("members that are added later are there", async () => {
    const user =
      'import defer * as lib from "./lib.js"; export const read = () => [lib.x, [lib][0].x, "x" in lib, Object.keys(lib).includes("x")].join();';
    const script = 'const { read } = require("./user"); attempt(read); require("./lib").x = 1; attempt(read);';
    expect(await print({ "user.js": user, "lib.js": "export const other = 0;" }, script)).toBe(
      lines(",,false,false", "1,1,true,true"),
    );
  });

  describe("a cycle that the compiler saw", () => {
    const files = {
      "top.js": 'import "./app.js";',
      "app.js":
        'import defer * as lib from "./lib.js"; try { console.log(lib.x); } catch (error) { console.log(error.name); } export const read = () => lib.x;',
      "lib.js": 'import "./top.js"; console.log("lib"); export const x = 1;',
    };
    const script = 'require("./top"); attempt(require("./app").read);';

    test("is a TypeError while it is there, with the module left to run later", async () => {
      expect(await print(files, script)).toBe(lines("TypeError", "lib", 1));
    });

    test("is nothing once it is broken", async () => {
      expect(await print(files, script, { "lib.js": "exports.x = 2;" })).toBe(lines(2, 2));
    });
  });
});
