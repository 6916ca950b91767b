// What other plugins may do to the tree. test/tools has the real ones.
import { parseSync, template, transformFromAstSync, types as t } from "@babel/core";
import { babelOptions, compileFile, createProject } from "../support/harness/index.js";
import { compile, compileError, lines, printed, run } from "../support/programs.js";

const LIB = { "lib.js": 'console.log("lib"); export const x = 1;' };
const USE = 'console.log("main"); console.log(lib.x);';
const DEFERRED = lines("main", "lib", 1);

const visiting = (visitor) => () => ({ visitor });
const inMain = (filename) => filename.endsWith("main.js");
const isOwn = ({ source }) => /^\.\/lib/.test(source.value) && !source.value.includes("!");

const rebuild = visiting({
  ImportDeclaration(path) {
    const { source, specifiers } = path.node;
    if (source.value === "./lib")
      path.replaceWith(
        t.importDeclaration(
          specifiers.map((each) => t.cloneNode(each)),
          t.stringLiteral("./lib.js"),
        ),
      );
  },
});

describe.each(["esm", "commonjs", "webpack", "exact"])("as %s", (output) => {
  describe.each(["first", "last"])("with the plugin %s", (place) => {
    const print = (main, ...plugins) => printed({ ...LIB, "main.js": main }, output, { babel: { place, plugins } });

    test("a rebuilt declaration keeps its phase", async () => {
      const main = `import defer * as lib from "./lib"; import source code from "./lib"; ${USE} console.log(code[Symbol.toStringTag]);`;
      expect(await print(main, rebuild)).toBe(DEFERRED + lines("ModuleSource"));
    });

    test("another plugin can give a declaration or a call its phase", async () => {
      const setPhase = visiting({
        ImportDeclaration: ({ node }) => void (isOwn(node) && (node.phase = "defer")),
        Identifier: (path) =>
          void (
            path.node.name === "LATER" &&
            path.replaceWith(Object.assign(t.importExpression(t.stringLiteral("./lib.js")), { phase: "defer" }))
          ),
      });
      expect(await print(`import * as lib from "./lib.js"; ${USE}`, setPhase)).toBe(DEFERRED);
      expect(await print(`LATER.then((lib) => { ${USE} });`, setPhase)).toBe(DEFERRED);
    });

    test("a plugin that rewrites the specifier of import() reaches the phases", async () => {
      const alias = visiting({
        CallExpression(path) {
          const specifier = path.get("arguments.0");
          if (t.isImport(path.node.callee) && specifier.isStringLiteral({ value: "~" }))
            specifier.replaceWith(t.stringLiteral("./lib.js"));
        },
      });
      const main = `import.source("~").then(() => import.defer("~")).then((lib) => { ${USE} });`;
      expect(await print(main, alias)).toBe(DEFERRED);
    });

    test("a plugin that lowers import() does not take the phase", async () => {
      const lower = visiting({
        CallExpression(path) {
          const [specifier] = path.node.arguments;
          if (t.isImport(path.node.callee) && !t.isIdentifier(specifier))
            path.replaceWith(template.expression.ast`Promise.reject(${specifier})`);
        },
      });
      expect(await print(`import.defer("./lib.js", {}).then((lib) => { ${USE} });`, lower)).toBe(DEFERRED);
    });

    test("an injected import and a generated import() are linked", async () => {
      const inject = visiting({
        Program: (path) => void path.unshiftContainer("body", t.importDeclaration([], t.stringLiteral("./lib.js"))),
        Identifier: (path) =>
          void (path.node.name === "LOAD" && path.replaceWith(template.expression.ast`import("./lib.js")`)),
      });
      const babel = { place, overrides: [{ test: inMain, plugins: [inject] }] };
      expect(await printed({ ...LIB, "main.js": `LOAD.then((lib) => { ${USE} });` }, output, { babel })).toBe(
        lines("lib", "main", 1),
      );
    });

    test("passPerPreset works", async () => {
      const files = {
        ...LIB,
        "main.ts": `
          import defer * as types from "./lib.js";
          import defer * as lib from "./lib.js";
          let unused: types.T;
          ${USE}
          import.source("./lib.js").then((source) => import(source)).then(({ x }) => console.log(x));
        `,
      };
      const babel = { place, passPerPreset: true, presets: ["@babel/preset-typescript"] };
      expect(await printed(files, output, { entry: "main.ts", babel })).toBe(DEFERRED + lines(1));
    });
  });

  test('"unambiguous" follows the type of the package', async () => {
    const files = { ...LIB, "main.js": `import.defer("./lib.js").then((lib) => { ${USE} });` };
    expect(await printed(files, output, { babel: { sourceType: "unambiguous" } })).toBe(DEFERRED);
  });

  test("assertions count as attributes", async () => {
    const files = {
      "a.json": "1",
      "main.js": 'import defer * as a from "./a.json" with { type: "json" }; console.log(a.default);',
    };
    const rename = visiting({
      ImportDeclaration: ({ node }) =>
        void (
          node.phase && Object.assign(node, { assertions: node.assertions ?? node.attributes, attributes: undefined })
        ),
    });
    expect(await printed(files, output, { babel: { plugins: [rename] } })).toBe(lines(1));
  });

  test("a cycle through an import of types is none", async () => {
    const files = {
      "main.ts": `import defer * as lib from "./lib.js"; export interface T {} ${USE}`,
      "lib.ts": 'import { T } from "./main.js"; console.log("lib"); export const x: T = 1;',
    };
    expect(await printed(files, output, { entry: "main.ts", babel: { presets: ["@babel/preset-typescript"] } })).toBe(
      DEFERRED,
    );
  });
});

describe.each([
  ["host mode", {}],
  ["CommonJS", { plugins: ["@babel/plugin-transform-modules-commonjs"] }],
  ["webpack", { plugin: { host: "webpack" } }],
  ["exact mode", { plugin: { mode: "exact", entries: ["main.js"] } }],
])("in %s", (_, options) => {
  test("comments above imports and re-exports survive", () => {
    const { code } = compile(
      '/*! first */\nimport defer * as a from "./a.js";\n/*! second */\nimport source b from "./a.js";\n/*! third */\nexport * from "./a.js";\n/*! fourth */\nexport { a, b };',
      options,
      { "a.js": "" },
    );
    expect(code.match(/(?<=\/\*! )\w+/g).sort()).toEqual(["first", "fourth", "second", "third"]);
    expect(code).toMatch(/^("use strict";\s*)?\/\*! first/);
  });

  test("a tree with no text compiles as its text does", () => {
    const text =
      'import defer * as a from "./a.js"; export default (o, x) => [a.x, import.defer("./a.js"), import("./a.js", o), import(x), { type: "any" }];';
    const project = createProject({ "main.js": text, "a.js": "" });
    const settings = { ...babelOptions(project.source, options), filename: `${project.source}/main.js` };
    expect(transformFromAstSync(parseSync(text, settings), undefined, settings).code).toBe(
      compileFile(project, "main.js", options).code,
    );
  });

  test("a phase on named imports is an error", () => {
    const setPhase = visiting({ ImportDeclaration: ({ node }) => void (node.phase = "defer") });
    expect(
      compileError('import { a } from "./a.js";', { ...options, plugins: [setPhase, ...(options.plugins ?? [])] }),
    ).toMatch(/a plugin gave it the phase "defer", which takes `\* as name`[^]*> 1 \|/);
  });
});

test("a deferred import that is merged with an ordinary one is taken out again", async () => {
  const merge = visiting({
    Program(program) {
      const [first, second] = program.get("body");
      if (!second.isImportDeclaration()) return;
      first.node.specifiers.push(...second.node.specifiers);
      program.node.body.splice(1, 1);
    },
  });
  const files = {
    "lib.js": "export default 1;",
    "main.js":
      'import one from "./lib.js"; import defer * as lib from "./lib.js"; console.log(one, lib[Symbol.toStringTag]);',
  };
  const babel = { overrides: [{ test: inMain, plugins: [merge] }] };
  expect(await printed(files, "esm", { babel })).toBe(lines("1 Deferred Module"));
});

test("a deferred import that a plugin turns into eager ones gets a warning", async () => {
  const cherryPick = visiting({
    ImportDeclaration: (path) =>
      void (path.node.phase && path.replaceWith(t.importDeclaration([], t.stringLiteral("node:fs/promises")))),
  });
  const { warnings } = await run({ "main.js": 'import defer * as fs from "node:fs";' }, "esm", {
    babel: { plugins: [cherryPick] },
  });
  expect(warnings).toEqual([
    expect.stringMatching(/import of "node:fs" into something else, which is evaluated at start-up[^]*> 1 \|/),
  ]);
});

test("the plugin may be there twice", async () => {
  const again = { plugins: [["@phase-imports/transform", {}, "again"]] };
  const main = `import.defer("./lib.js").then((lib) => { ${USE} });`;
  expect(await printed({ ...LIB, "main.js": main }, "esm", { babel: { presets: [again] } })).toBe(DEFERRED);
});
