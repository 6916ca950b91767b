import { join } from "node:path";
import { transformFileSync } from "@babel/core";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { compileFile, createProject, repositoryRoot, runNode } from "../support/harness/index.js";
import { ADD_WASM, compile, lines, printed, run } from "../support/programs.js";

const commonJS = { presets: [["@babel/preset-env", { targets: "ie 11" }]] };
const VARIANTS = [
  ["ES modules", {}],
  ["CommonJS", commonJS],
  ["webpack", { caller: { name: "babel-loader", supportsStaticESM: true, supportsDynamicImport: true }, ...commonJS }],
];

describe.each(VARIANTS)("as %s", (_, options) => {
  test("a file that uses none of this comes out as it would without the plugin", () => {
    const code = `
      import source from "./a.js"; // import.defer("x")
      import data from "./a.json" with { type: "json" };
      import { Worker } from "queue-library";
      export const load = (name) => [
        import(/* webpackChunkName: "b" */ "./b.js"), import(\`./pages/\${name}.js\`), import("./" + name),
        import(name ? "./b.js" : "./c.js"), import(process.env.PLUGIN), import("./a.json", { with: { type: "json" } }),
        new Worker(name), new SharedWorker(new URL("./w.js", location.href)), new self.Worker("w.js"), source, data,
      ];
    `;
    const project = createProject({ "main.js": code });
    const without = transformFileSync(join(project.source, "main.js"), {
      configFile: false,
      browserslistConfigFile: false,
      ...options,
    });
    expect(compileFile(project, "main.js", options).code).toBe(without.code);
  });

  test("the source map leads from a use of the namespace to its place", () => {
    const { code, map } = compile('import defer * as ns from "./a.js";\n\nconsole.log(\n  ns.marker);', {
      ...options,
      sourceMaps: true,
    });
    const generated = code.split("\n");
    const line = generated.findLastIndex((text) => text.includes(".marker"));
    const position = (column) => originalPositionFor(new TraceMap(map), { line: line + 1, column });
    expect(position(generated[line].indexOf("marker"))).toMatchObject({ source: "main.js", line: 4, column: 5 });
    expect(position(generated[line].search(/_ns\.exports|_deferred\.a/))).toMatchObject({ line: 4, column: 2 });
  });
});

describe("a deferred import's handle", () => {
  const handles = (code) => compile(code).code.match(/^(const|function) _.*/gm);

  test("is named after its binding, unless that name is taken", () => {
    const code = 'import defer * as m7 from "a"; import defer * as m2 from "b"; (_m2) => m7.x + m2.x;';
    expect(handles(code)).toEqual([
      'const _m7 = _phase.defer(import.meta, "a");',
      'const _m2_2 = _phase.defer(import.meta, "b");',
    ]);
  });

  test.each([
    ["function f() { a.x; } f();", "const"],
    ["export const g = () => f(); function f() { a.x; }", "const"],
    ["export function f() { a.x; }", "function"],
    ["export { g }; function g() { h(); } function h() { f(); } function f() { a.x; }", "function"],
    ["export default function () { f(); } function f() { a.x; }", "function"],
  ])("is hoisted only if a cycle could use it early: %s", (code, form) => {
    expect(handles(`import defer * as a from "a"; ${code}`)).toEqual([expect.stringMatching(`^${form} _a.*defer`)]);
  });
});

const EVERY_FORM = {
  "a.js": "export const x = 1;",
  "add.wasm": ADD_WASM,
  "main.js": `
    import defer * as ns from "./a.js";
    import source a from "./a.js";
    import source add from "./add.wasm";
    export default [ns, import(a), add, import.defer("./a.js"), import.source("./add.wasm"), new Worker(a)];
  `,
};

test.each([...VARIANTS, ["exact mode", { plugin: { mode: "exact", entries: ["main.js"] } }]])(
  "output for %s is the same wherever the project is, and names the `runtime` option",
  (_, options) => {
    const settings = { ...options, plugin: { ...options.plugin, runtime: "my-runtime" } };
    const [first, second] = [1, 2].map(() => compileFile(createProject(EVERY_FORM), "main.js", settings).code);
    expect(first).toBe(second);
    expect(first).not.toContain(repositoryRoot);
    expect(first).toMatch(/"my-runtime\/v\d\//);
    expect(first).not.toContain("@phase-imports/runtime");
  },
);

test("the CommonJS transform may come first in the list of plugins", async () => {
  const project = createProject({
    "package.json": "{}",
    "a.js": 'console.log("a"); export const x = 1;',
    "main.js":
      'import defer * as ns from "./a.js"; import source a from "./a.js"; console.log("main"); console.log(ns.x); import(a).then(({ x }) => console.log(x));',
  });
  const plugins = ["@babel/plugin-transform-modules-commonjs", "@phase-imports/transform"];
  const compiled = (name) =>
    transformFileSync(join(project.source, name), { configFile: false, plugins, presets: ["@babel/preset-env"] }).code;
  project.write({ "main.js": compiled("main.js"), "a.js": compiled("a.js") });
  expect((await runNode([join(project.source, "main.js")])).stdout).toBe(lines("main", "a", 1, 1));
});

test.each([
  ["babel", "string"],
  ["node", "object"],
  ["none", "string"],
])("importInterop %s gives a deferred import what it gives an eager one", async (importInterop, type) => {
  const files = {
    "lib.cjs": 'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = "d";',
    "main.js":
      'import defer * as lazy from "./lib.cjs"; import eager from "./lib.cjs"; console.log(lazy.default === eager, typeof eager);',
  };
  const babel = { plugins: [["@babel/plugin-transform-modules-commonjs", { importInterop }]], packageType: "commonjs" };
  expect(await printed(files, "esm", { babel })).toBe(lines(`true ${type}`));
});

describe.each(["esm", "commonjs", "webpack", "exact"])("%s", (output) => {
  test("a specifier full of code stays text", async () => {
    const name = 'a\'`${console.log(1)}*b"); console.log(2); (".js';
    const specifier = JSON.stringify(`./${name}`);
    const files = {
      [name]: "export const x = 3;",
      "main.js": `import defer * as ns from ${specifier}; console.log(ns.x); import.defer(${specifier}).then(({ x }) => console.log(x));`,
    };
    expect(await printed(files, output)).toBe(lines(3, 3));
  });

  test("the user's own `require`, `module`, `URL` and `_phase` capture nothing", async () => {
    const files = {
      "a.js": "export const x = 3;",
      "main.js": `
        import defer * as ns from "./a.js";
        const require = 0, module = 0, _phase = 0, value = 0;
        (async (require, module, URL, Worker, specifier) => console.log(ns.x, (await import(await import.source("./a.js"))).x))();
        console.log(require + module + _phase + value);
      `,
    };
    expect(await printed(files, output)).toBe(lines(0, "3 3"));
  });
});

describe.each(["esm", "exact"])("a CommonJS file that Babel parses as a module, as %s", (output) => {
  test("stays CommonJS, and its import calls resolve as import() does", async () => {
    const files = {
      "node_modules/dual/package.json": '{ "exports": { "import": "./a.mjs", "require": "./a.cjs" } }',
      "node_modules/dual/a.mjs": 'console.log("dual"); export const format = "esm";',
      "main.cjs": 'import.defer("dual").then((ns) => { console.log(typeof require); console.log(ns.format); });',
    };
    const { stdout } = await run(files, output, {
      entry: "main.cjs",
      babel: { isCompiled: (name) => name === "main.cjs" },
    });
    expect(stdout).toBe(lines("function", "dual", "esm"));
  });
});

test("a classic script with a computed import() still runs where there is no require", () => {
  const { code } = compile("new Worker(url, 1).args", { sourceType: "script" });
  class Worker {
    constructor(...args) {
      this.args = args;
    }
  }
  expect(process.getBuiltinModule("vm").runInNewContext(code, { Worker, url: "w.js" })).toEqual(["w.js", 1]);
});
