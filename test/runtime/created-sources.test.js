import { compileFile, createProject } from "../support/harness/index.js";
import { ADD_WASM, lines, NODES, printed } from "../support/programs.js";

const PRELUDE = `
  import { createModuleSource } from "@phase-imports/babel-plugin-transform/compile";
  import { pathToFileURL } from "node:url";
  const at = (name) => pathToFileURL(name).href;
  const create = (name, text) => createModuleSource(text, at(name));
  const failure = (promise) => promise.then(() => "no error", (error) => error.name + ": " + error.message);
`;

const program = (body, files = {}) => ({ "main.js": `${PRELUDE} (async () => { ${body} })();`, ...files });

describe.each(["esm", "commonjs", "webpack", "exact"])("as %s", (output) => {
  test("created sources import each other, in cycles and in any phase", async () => {
    const body = `
      const a = create("a.js", \`
        import { hoisted } from "./b.js";
        import defer * as lazy from "./c.js";
        import source source from "./c.js";
        export function name() { return "a"; }
        console.log(hoisted(), import.meta.url.endsWith("/a.js"), (await import.defer(source)) === lazy);
        export const value = lazy.value;
      \`);
      create("b.js", 'import { name } from "./a.js"; console.log("b sees", name()); export const hoisted = () => "b";');
      create("c.js", 'console.log("c"); export const value = 3;');
      console.log((await import(a)).value, create("a.js", "") === a);
    `;
    expect(await printed(program(body), output)).toBe(lines("b sees a", "b true true", "c", "3 true"));
  });

  test("errors surface at import, and are remembered", async () => {
    const body = `
      const broken = create("broken.js", "export {");
      const throwing = create("throwing.js", 'console.log("once"); throw new RangeError("no");');
      console.log(await failure(import(broken)));
      console.log(await failure(import(create("unlinked.js", 'import { absent } from "./throwing.js";'))));
      console.log(await failure(import(throwing)), await failure(import(throwing)));
    `;
    expect((await printed(program(body), output)).split("\n")).toEqual([
      expect.stringMatching(/^SyntaxError: Cannot parse the created source file:.*broken\.js: .*\(1:8\)/),
      expect.stringMatching(
        /^SyntaxError: The module "\.\/throwing\.js", imported by .*unlinked\.js, does not provide an export named 'absent'/,
      ),
      "once",
      "RangeError: no RangeError: no",
      "",
    ]);
  });
});

describe.each(NODES)("on Node %s", (_, node) => {
  describe.each(["esm", "exact"])("as %s", (output) => {
    const print = (body, files) => printed(program(body, files), output, { node });

    test("a created source imports files and packages, which wait their turn", async () => {
      const body = `
        const ns = await import.defer(create("made.js", \`
          import { x } from "./file.js";
          import { y } from "pkg";
          import data from "./data.json" with { type: "json" };
          import source add from "./add.wasm";
          export * from "./file.js";
          export { sep } from "node:path";
          export const sum = new WebAssembly.Instance(add).exports.add(x + y, data);
        \`));
        console.log("deferred");
        console.log(ns.sum, Object.keys(ns).join(), ns.token === (await import("./file.js")).token);
        console.log(await failure(import(create("wrong.js", 'import { absent } from "./other.js";'))));
      `;
      const files = {
        "file.js": 'console.log("file"); export const x = 1, token = {};',
        "other.js": 'console.log("other"); export {};',
        "node_modules/pkg/index.js": 'console.log("pkg"); exports.y = 2;',
        "data.json": "4",
        "add.wasm": ADD_WASM,
      };
      expect(await print(body, files)).toMatch(
        /^deferred\nfile\npkg\n7 sep,sum,token,x true\nSyntaxError: .*'absent'.*\n$/,
      );
    });

    test("a created source and a file with the same id are one module, whichever came first", async () => {
      const body = `
        const name = "./second.js";
        const file = await import("./first.js");
        console.log((await import(create("first.js", "export default 'text';"))) === file);
        const source = create("second.js", "export default 'text';");
        console.log((await import(name)).default, (await import.defer("./second.js")).default, (await import.source("./second.js")) === source);
        console.log((await import("./importer.js")).default);
      `;
      const files = {
        "first.js": "export default 'file';",
        "second.js": "export default 'file';",
        "importer.js": 'import defer * as ns from "./second.js"; export default ns.default;',
      };
      expect(await print(body, files)).toBe(lines(true, "text text true", "text"));
    });

    test("a worker starts from a created source", async () => {
      const body = `
        const { Worker: Thread } = await import("node:worker_threads");
        create("dependency.js", "export default 2;");
        const source = create("job.js", 'import n from "./dependency.js"; import { parentPort, workerData } from "node:worker_threads"; parentPort.postMessage(n * workerData);');
        new Thread(source, { workerData: 21 }).on("message", console.log);
      `;
      expect(await print(body)).toBe(lines(42));
    });
  });
});

test("an id may be a path or any name, and stack traces use it", async () => {
  const body = `
    createModuleSource("export default 1;", "lib/one");
    const named = await import(createModuleSource('export { default } from "./one"; export const { url } = import.meta;', "lib/main"));
    const atPath = await import(createModuleSource('export { x } from "./file.js";', process.cwd() + "/made.js"));
    console.log(named.default, named.url, atPath.x);
    await import(createModuleSource("\\n\\nthrow new Error();", "line\\nbreak")).catch((error) => console.log(error.stack.split("\\n")[1]));
  `;
  expect(await printed(program(body, { "file.js": "export const x = 2;" }), "esm")).toMatch(
    /^1 lib\/main 2\n.*line%0Abreak:3:/,
  );
});

test("a bare node:vm context imports a source from outside, and gets its own instance of a created one", async () => {
  const script = compileFile(
    createProject({
      "script.js": "(source) => Promise.all([import(source), import.source(source), import.defer(source)])",
    }),
    "script.js",
    { sourceType: "script" },
  ).code;
  const body = `
    const [vm, { readFileSync }, { createRequire }] = ["vm", "fs", "module"].map((name) => process.getBuiltinModule(name));
    const context = vm.createContext({ __filename: "/script.js", name: "inner" });
    const requireFrom = (importer) => (specifier) => {
      const [file, module] = [createRequire(importer).resolve(specifier), { exports: {} }];
      const run = vm.compileFunction(readFileSync(file, "utf8"), ["module", "exports", "require"], { parsingContext: context });
      run(module, module.exports, requireFrom(file));
      return module.exports;
    };
    context.require = requireFrom(import.meta.url);
    const importInside = vm.runInContext(${JSON.stringify(script)}, context);
    globalThis.name = "outer";
    const created = create("made.js", "export default name;");
    const [eager, source, deferred] = await importInside(created);
    console.log(eager.default, source === created, deferred.default, (await import(created)).default);
    console.log((await importInside(await import.source("./file.js")))[0] === (await import("./file.js")));
  `;
  expect(await printed(program(body, { "file.js": "export {};" }), "esm")).toBe(lines("inner true inner outer", true));
});

test("a program that creates no source loads neither the linker nor Babel", async () => {
  const main = `
    import { createRequire } from "node:module";
    import { ModuleSource } from "@phase-imports/runtime";
    import source a from "./a.js";
    await import(a);
    const linkers = Object.getOwnPropertySymbols(globalThis).filter(({ description }) => description.includes("linker"));
    console.log(a instanceof ModuleSource, linkers.length, Object.keys(createRequire(import.meta.url).cache).length);
  `;
  expect(await printed({ "main.js": main, "a.js": "" }, "esm")).toBe(lines("true 0 0"));
});

test("a JavaScript source cannot be sent in a message, and says so", async () => {
  const main = 'import source a from "./a.js"; try { structuredClone(a); } catch (error) { console.log(error.name); }';
  expect(await printed({ "main.js": main, "a.js": "" }, "esm")).toBe(lines("DataCloneError"));
});
