// What only the bundler knows: what loaders make, what plugins add, and where its configuration puts things.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  babelOptions,
  build,
  buildAndRun,
  createProject,
  loadBundler,
  nativeRegExp,
  problemsOf,
  readTree,
  repositoryRoot,
  runWebpack,
  webpackConfig,
  writeTree,
} from "../support/harness/index.js";
import { watch } from "../support/watch.js";
import { ADD_WASM, lines, printed, runFile } from "../support/programs.js";

const OPTION = { plugin: { defer: true } };
const MAIN = 'import defer * as lib from "./lib.js"; console.log("main"); console.log(lib.x);';
const SCRIPT_LOADER = 'module.exports = (text) => text.replace(/<\\/?script>/g, "");';

/** Builds with a loader for `.part` files, which stand for those of Vue or MDX. */
async function runWithLoader(files, bundler, overrides) {
  const project = createProject({ ...files, "loader.cjs": SCRIPT_LOADER });
  const config = webpackConfig(project, "out", overrides);
  config.module.rules.push({ test: nativeRegExp(/\.part$/), loader: join(project.source, "loader.cjs") });
  const { errors, ...built } = await runWebpack(config, bundler);
  expect(errors).toEqual([]);
  const { stdout, stderr } = await runFile(built, "main.js");
  return stdout + stderr;
}

describe.each(["webpack", "rspack"])("%s", (bundler) => {
  describe.each(["development", "production"])("in %s", (mode) => {
    const output = mode === "production" ? `${bundler}-production` : bundler;

    test("top-level await in or below what a loader made is started early, and the rest is deferred", async () => {
      const files = {
        "main.js": MAIN,
        "lib.js": 'import { y } from "./a.part"; console.log("lib"); export const x = y;',
        "a.part": '<script>import { z } from "./b.part"; console.log("a"); export const y = z;</script>',
        "b.part": '<script>export const z = await 1; console.log("b");</script>',
      };
      expect(await runWithLoader(files, bundler, { mode })).toBe(lines("b", "main", "a", "lib", 1));
    });

    test("a module that a loader made has its own exports", async () => {
      const files = {
        "main.js":
          'import defer * as a from "./a.part"; import defer * as b from "./a.part"; console.log(a.name, Object.keys(b));',
        "a.part": '<script>export const name = "own"; export default function Content() {}</script>',
      };
      expect(await runWithLoader(files, bundler, { mode })).toBe(lines("own [ 'default', 'name' ]"));
    });

    test.each([
      ["a declaration", MAIN],
      ["a call", 'import.defer("./lib.js").then((lib) => { console.log("main"); console.log(lib.x); });'],
    ])("an ordinary import of Wasm under %s is started early, and its importer is deferred", async (_, main) => {
      const files = {
        "main.js": main,
        "lib.js": 'import { add } from "./add.wasm"; console.log("lib"); export const x = add(1, 2);',
        "add.wasm": ADD_WASM,
      };
      const webpack = { experiments: { asyncWebAssembly: true } };
      expect(await printed(files, output, { webpack })).toBe(lines("main", "lib", 3));
    });

    test("so is Wasm that is itself deferred", async () => {
      const files = {
        "main.js": 'import defer * as wasm from "./add.wasm"; console.log(wasm.add(1, 2));',
        "add.wasm": ADD_WASM,
      };
      expect(await printed(files, output, { webpack: { experiments: { asyncWebAssembly: true } } })).toBe(lines(3));
    });

    test("and an async module that ProvidePlugin brings", async () => {
      const project = createProject({
        "main.js": MAIN,
        "lib.js": 'console.log("lib"); export const x = SETTING;',
        "settings.js": "export const value = await 4;",
      });
      const { ProvidePlugin } = await loadBundler(bundler);
      const plugins = [new ProvidePlugin({ SETTING: [join(project.source, "settings.js"), "value"] })];
      expect((await buildAndRun(project, output, { webpack: { plugins } })).stdout).toBe(lines("main", "lib", 4));
    });

    test("the same project gives the same files in any folder", async () => {
      // In development, rspack names a context by its loader's whole path.
      const page = output === "rspack" ? '"./pages/a.js"' : "`./pages/${lib.x}.js`";
      const files = {
        "main.js": `${MAIN} import source wasm from "./add.wasm"; console.log(wasm); import.defer(${page});`,
        "lib.js": 'export { x } from "./async.js";',
        "async.js": "export const x = await 1;",
        "pages/a.js": "export default 1;",
        "add.wasm": ADD_WASM,
      };
      const webpack = { target: "web", devtool: "source-map", output: { chunkFilename: "[contenthash].js" } };
      const [first, second] = [createProject(files), createProject(files)];
      const tree = readTree((await build(first, output, { webpack })).directory);
      expect(readTree((await build(second, output, { webpack })).directory)).toEqual(tree);
      expect(Object.values(tree).join()).not.toContain(repositoryRoot);
    });
  });

  test.each([
    ["an error in an ES module package", '{ "type": "module" }', "errors"],
    ["a warning elsewhere", "{}", "warnings"],
  ])("under the option, a misspelt import is %s, as without it", async (_, manifest, kind) => {
    const project = createProject({
      "package.json": manifest,
      "main.js": 'import { good, starred, hidden } from "./lib.js"; export default () => good(starred, hidden);',
      "lib.js": 'export * from "./more.js"; const hidden = 1; export const good = () => hidden;',
      "more.js": "export const starred = 1;",
    });
    const problems = async (babel) => {
      const { errors, warnings } = await runWebpack(webpackConfig(project, "out", { babel }), bundler);
      const names = (messages) =>
        messages.map((message) => /export '(\w+)' .*not found in '.\/lib.js'/.exec(message)?.[1]);
      return { errors: names(errors), warnings: names(warnings) };
    };
    const ordinary = await problems({});
    expect([...ordinary.errors, ...ordinary.warnings]).toEqual(["hidden"]);
    if (bundler === "webpack") expect(ordinary[kind]).toEqual(["hidden"]);
    expect(await problems(OPTION)).toEqual(ordinary);
  });

  test("under the option, the default of CommonJS keeps all its members", async () => {
    const files = {
      "package.json": "{}",
      "main.js": 'import lib from "./lib.js"; (() => console.log(lib.a, Object.keys(lib)))();',
      "lib.js": "exports.a = 1; exports.b = 2;",
    };
    expect(await printed(files, `${bundler}-production`, { babel: OPTION })).toBe(lines("1 [ 'a', 'b' ]"));
  });

  test("a package that cannot resolve the runtime or the loader builds", async () => {
    const outside = mkdtempSync(join(tmpdir(), "workspace-"));
    try {
      writeTree(outside, {
        "package.json": '{ "name": "ui" }',
        "index.js": `
          import { label } from "./label.js";
          import source wasm from "./add.wasm";
          export const button = async () => [label, (await import.defer("./label.js")).label, wasm instanceof WebAssembly.Module];
          export const load = (specifier, options) => import(/* webpackIgnore: true */ specifier, options);
        `,
        "label.js": 'export const label = await "OK";',
        "add.wasm": ADD_WASM,
      });
      const project = createProject({
        "main.js": 'import { button } from "ui"; button().then((all) => console.log(...all));',
      });
      mkdirSync(join(project.source, "node_modules"));
      symlinkSync(outside, join(project.source, "node_modules/ui"));
      const rule = {
        test: nativeRegExp(/\.js$/),
        include: [project.source, outside],
        loader: "babel-loader",
        options: babelOptions(project.source, OPTION),
      };
      const { stdout, stderr } = await buildAndRun(project, bundler, {
        webpack: { module: { rules: [rule] } },
      });
      expect(stdout + stderr).toBe(lines("OK OK true"));
    } finally {
      rmSync(outside, { recursive: true });
    }
  });

  test.each([
    ["by default", {}, /^add\.\w{16}\.wasm$/],
    [
      "with a name for Wasm",
      { output: { webassemblyModuleFilename: "wasm/[hash:8].wasm", assetModuleFilename: "no" } },
      /^wasm\/\w{8}\.wasm$/,
    ],
    [
      "with a name for assets",
      { output: { assetModuleFilename: "media/[name]-[contenthash:6][ext]" } },
      /^media\/add-\w{6}\.wasm$/,
    ],
  ])("a Wasm source is put in its place %s", async (_, webpack, pattern) => {
    const project = createProject({
      "main.js": 'import source wasm from "./add.wasm"; console.log(wasm);',
      "add.wasm": ADD_WASM,
    });
    const { directory, main } = await build(project, bundler, { webpack: { target: "web", ...webpack } });
    const names = Object.keys(readTree(directory)).filter((name) => name.endsWith(".wasm"));
    expect(names).toEqual([expect.stringMatching(pattern)]);
    expect(readFileSync(main, "utf8")).toContain(JSON.stringify(names[0]));
  });

  test("files and folders may have `!` in their names", async () => {
    const files = {
      "main.js": 'import "#odd";',
      "package.json": '{ "imports": { "#odd": "./yes!/hello!.js" } }',
      "yes!/hello!.js": `${MAIN} import source wasm from "./add.wasm"; import.defer("./lib.js").then(({ x }) => console.log(x, typeof wasm));`,
      "yes!/lib.js": 'export { x } from "./async.js";',
      "yes!/async.js": "export const x = await 1;",
      "yes!/add.wasm": ADD_WASM,
    };
    expect(await printed(files, bundler)).toBe(lines("main", 1, "1 object"));
  });

  test("externals that take every request but a relative one leave the generated modules alone", async () => {
    const files = {
      "main.js": MAIN,
      "lib.js": 'export { x } from "./async.js";',
      "async.js": "export const x = await 1;",
    };
    const webpack = { externals: [nativeRegExp(/^[^.]/)], externalsType: "commonjs" };
    expect(await printed(files, bundler, { webpack })).toBe(lines("main", 1));
  });

  test("an importer that accepts the hot update of a deferred module gets the new one", async () => {
    const project = createProject({
      "main.js": `
        import { x } from "./lib.js";
        const read = () => console.log(x);
        import.meta.webpackHot.accept("./lib.js", () => (read(), process.exit()));
        read();
        process.stdin.once("data", async () => { while (await import.meta.webpackHot.check(true)); process.exit(1); });
      `,
      "lib.js": 'export const x = "old";',
    });
    const webpack = await loadBundler(bundler);
    const config = webpackConfig(project, "out", {
      babel: OPTION,
      plugins: [new webpack.HotModuleReplacementPlugin()],
    });
    const { watching, builtWith } = watch(webpack(config));
    let child;
    try {
      await builtWith('"old"');
      child = process.getBuiltinModule("child_process").spawn(process.execPath, [join(config.output.path, "built.js")]);
      const nextLine = () =>
        new Promise((resolve) => child.stdout.once("data", (data) => resolve(String(data))).once("end", resolve));
      expect(await nextLine()).toBe(lines("old"));
      project.write({ "lib.js": 'export const x = "new";' });
      await builtWith('"new"');
      child.stdin.write("update");
      expect(await nextLine()).toBe(lines("new"));
    } finally {
      child?.kill();
      await new Promise((resolve) => watching.close(resolve));
    }
  });

  test("in watch mode, top-level await may come, move and go", async () => {
    const project = createProject({
      "main.js": MAIN,
      "lib.js": 'export { x } from "./middle.js"; console.log("lib");',
      "middle.js": 'import defer * as leaf from "./leaf.js"; export const x = leaf.x;',
      "leaf.js": 'export const x = "first";',
    });
    const config = webpackConfig(project, "out");
    const { watching, builtWith } = watch((await loadBundler(bundler))(config));
    const step = async (files, value) => {
      project.write(files);
      expect(problemsOf(await builtWith(`"${value}"`)).errors).toEqual([]);
      expect((await runFile({ directory: config.output.path }, "built.js")).stdout).toBe(lines("main", "lib", value));
    };
    try {
      await step({}, "first");
      await step({ "leaf.js": 'export const x = await "second";' }, "second");
      await step(
        { "other.js": 'export const x = await "third";', "leaf.js": 'export { x } from "./other.js";' },
        "third",
      );
      rmSync(join(project.source, "other.js"));
      await step({ "leaf.js": 'export const x = "fourth";' }, "fourth");
    } finally {
      await new Promise((resolve) => watching.close(resolve));
    }
  });
});

test("rspack's lazy compilation, which its development server turns on, leaves deferred imports usable", async () => {
  const project = createProject({
    "main.js": `${MAIN} import defer * as old from "./old.cjs"; console.log(old.default());`,
    "old.cjs": "module.exports = () => 2;",
    "lib.js": 'import defer * as inner from "./inner.js"; console.log("lib"); export const x = inner.x;',
    "inner.js": 'import { y } from "./async.js"; export const x = y;',
    "async.js": "export const y = await 1;",
  });
  const rspack = await loadBundler("rspack");
  const config = webpackConfig(project, "out", {
    lazyCompilation: { imports: true, entries: false },
    plugins: [new rspack.HotModuleReplacementPlugin()],
  });
  const compiler = rspack(config);
  rspack.lazyCompilationMiddleware(compiler);
  await new Promise((resolve) => compiler.run(resolve));
  expect(readFileSync(join(config.output.path, "main.js"), "utf8")).toContain("lazy-compilation-proxy");
  const { stdout, stderr } = await runFile({ directory: config.output.path }, "main.js");
  expect(stdout + stderr).toBe(lines("main", "lib", 1, 2));
});

test("a rule's own generator and resolve options apply", async () => {
  const project = createProject({
    "main.js": 'import defer * as lib from "aliased"; import source wasm from "./add.wasm"; console.log(lib.x, wasm);',
    "lib.js": 'export const x = "BY_ALIAS";',
    "add.wasm": ADD_WASM,
  });
  const config = webpackConfig(project, "out", { target: "web" });
  config.module.rules[0].resolve = { alias: { aliased: join(project.source, "lib.js") } };
  config.module.rules.push({
    test: nativeRegExp(/\.wasm$/),
    type: "asset/resource",
    generator: { filename: "bin/[base]" },
  });
  expect((await runWebpack(config)).errors).toEqual([]);
  const tree = readTree(config.output.path);
  expect(tree["bin/add.wasm"]).toEqual(ADD_WASM);
  expect(String(tree["main.js"])).toContain("BY_ALIAS");
});

test("a module's name in the stats starts with its importer's, and says what it is for", async () => {
  const project = createProject({ "main.js": MAIN, "lib.js": "export const x = 1;" });
  const webpack = await loadBundler("webpack");
  const stats = await new Promise((resolve) => webpack(webpackConfig(project, "out"), (_, result) => resolve(result)));
  const names = stats
    .toJson({ all: false, modules: true, dependentModules: true, cachedModules: true })
    .modules.map(({ name }) => name);
  expect(names.filter((name) => name?.includes("!"))).toEqual([
    expect.stringMatching(/^\.\/main\.js\?wait!=![\w./-]+\/webpack-loader\.js!\.\/main\.js\?\w{8}$/),
  ]);
});
