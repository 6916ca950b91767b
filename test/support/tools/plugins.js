import { realpathSync } from "node:fs";
import { join } from "node:path";
import { toolset } from "../harness/index.js";
import { lines } from "../programs.js";

export const tools = toolset("plugins");
export const tool = (name) => join(tools, name);

const LIBRARY = `
  console.log("lib");
  export const x = 1;
  export const twice = (method) => function () { return 2 * method.call(this); };
  export const Badge = ({ text }) => text;
`;

/** Each has its options for Babel, and a program that gives the tool something to do with deferred imports. */
export const NEIGHBOURS = {
  "preset-env with useBuiltIns": {
    presets: [["@babel/preset-env", { targets: "chrome 50", modules: false, useBuiltIns: "usage", corejs: 3 }, "own"]],
    main: 'const f = async (name) => [lib.x].includes((await import(name)).x); import.source("./lib.js").then(f).then(console.log);',
    prints: true,
  },
  "the automatic JSX runtime": {
    presets: [["@babel/preset-react", { runtime: "automatic" }]],
    main: 'const element = <lib.Badge text="new" />; console.log(element.type(element.props));',
    prints: "new",
  },
  "preset-typescript": {
    presets: [["@babel/preset-typescript", { allExtensions: true, isTSX: true, jsxPragma: "h" }]],
    main: 'import defer * as types from "./not-there.js"; enum E { A = 2 } const n: types.N = (lib as any).x! + E.A; console.log(n);',
    prints: 3,
  },
  "preset-flow": {
    presets: [tool("@babel/preset-flow")],
    main: 'import type { N } from "./not-there.js"; const n: N = (lib.x: any); console.log(n);',
    prints: 1,
  },
  "transform-runtime": {
    plugins: [tool("@babel/plugin-transform-runtime"), "@babel/plugin-transform-async-to-generator"],
    main: '(async () => console.log((await import.defer(await import.source("./lib.js"))).x, lib.x))();',
    prints: "1 1",
  },
  decorators: {
    plugins: [[tool("@babel/plugin-proposal-decorators"), { version: "2023-11" }]],
    main: "class A { @lib.twice value() { return 4; } } console.log(new A().value());",
    prints: 8,
  },
  istanbul: {
    plugins: [[tool("babel-plugin-istanbul"), { cwd: realpathSync(join(tools, "..")), exclude: [] }]],
    main: 'import.defer("./lib.js").then((ns) => console.log(ns.x + lib.x, Object.keys(globalThis.__coverage__).length));',
    prints: "2 2",
  },
  "module-resolver": {
    plugins: [[tool("babel-plugin-module-resolver"), { alias: { "^~/(.*)": "./\\1" }, cwd: "packagejson" }]],
    main: 'import defer * as same from "~/lib.js"; Promise.all([import.defer("~/lib.js"), import.source("~/lib.js")]).then(async ([ns, source]) => console.log(ns === same, (await import(source)).x, lib.x));',
    prints: "true 1 1",
  },
  macros: {
    plugins: [tool("babel-plugin-macros")],
    main: 'import all from "import-all.macro"; all.deferred("./li*.js")["./lib.js"]().then(({ x }) => console.log(x, lib.x));',
    prints: "1 1",
  },
  "react-refresh": {
    presets: [["@babel/preset-react", { runtime: "automatic" }]],
    plugins: [[tool("react-refresh/babel.js"), { skipEnvCheck: true }]],
    main: 'function Page() { return <lib.Badge text="new" />; } console.log(Page().props.text);',
    prints: "new",
  },
  "the React Compiler": {
    presets: [["@babel/preset-react", { runtime: "automatic" }]],
    plugins: [tool("babel-plugin-react-compiler")],
    skip: { "presets/react": "It calls a component outside React, which a compiled one does not allow." },
    main: `
      import { renderToStaticMarkup } from "react-dom/server";
      function Page({ text }) { return <b><lib.Badge text={text} />{lib.x}</b>; }
      function Button({ name }) { return <i onClick={() => [import.source("./lib.js"), import(name)]} />; }
      console.log(renderToStaticMarkup(<><Page text="new" /><Button /></>), /\\$\\[0\\]/.test(Page));
    `,
    prints: "<b>new1</b><i></i> true",
  },
};

export function programFor({ main, prints }) {
  return {
    files: { "lib.js": LIBRARY, "main.js": `import defer * as lib from "./lib.js"; console.log("main"); ${main}` },
    expected: lines("main", "lib", prints),
  };
}

/** What react-refresh's runtime would define. */
export const NODE_FLAGS = ["--import", "data:text/javascript,globalThis.$RefreshReg$ = () => {};"];
