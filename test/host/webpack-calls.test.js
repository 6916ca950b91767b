import { readdirSync, readFileSync } from "node:fs";
import { babelOptions, buildAndRun, createProject, nativeRegExp } from "../support/harness/index.js";
import { ADD_WASM, lines, printed, run } from "../support/programs.js";

const FILES = {
  "docs/intro.md": "intro",
  "docs/icon.svg": "<svg/>",
  "pages/home/index.js": 'export default "home";',
  "pages/about.js": 'export default "about";',
  "pages/about.test.js": 'export default "test";',
  "pages/data.json": '"data"',
  "pages/en/a-1.js": 'export default "en 1";',
  "node_modules/pack/locales/fr.js": 'export default "fr";',
};

/** The argument of a call, and the values to try for `x`. */
const TEMPLATES = [
  ["`./docs/${x}.md`", ["intro", "icon", "absent"]],
  ["`./docs/${x}.svg?raw`", ["icon"]],
  ["`./pages/${x}`", ["home", "home/", "home/index", "about", "about.js", "data", "absent"]],
  ['"./pages/" + x + "/a-" + 1 + ".js"', ["en", "fr"]],
  ["`pack/locales/${x}.js`", ["fr"]],
  ["/* webpackExclude: /\\.test\\.js$/ */ `./pages/${x}.js`", ["about", "about.test"]],
  ["/* webpackInclude: /test/ */ `./pages/${x}.js`", ["about", "about.test"]],
  ['/* webpackMode: "lazy-once" */ `./pages/${x}.js`', ["about"]],
  ['/* webpackMode: "eager" */ `./pages/${x}.js`', ["about"]],
];

describe.each(["webpack", "rspack"])("%s", (bundler) => {
  async function results(call) {
    const tries = TEMPLATES.map(
      ([argument, values]) => `
      for (const x of ${JSON.stringify(values)})
        console.log(x, await ${call(argument)}.then((ns) => ns.default, (error) => error.code));`,
    );
    const project = createProject({
      ...FILES,
      "package.json": "{}",
      "main.js": `(async () => { ${tries.join("")} })();`,
    });
    const rules = [
      {
        test: nativeRegExp(/\.js$/),
        include: project.source,
        loader: "babel-loader",
        options: babelOptions(project.source),
      },
      { test: nativeRegExp(/\.md$/), type: "asset/source" },
      { resourceQuery: nativeRegExp(/raw/), type: "asset/source" },
    ];
    const { stdout, stderr, warnings } = await buildAndRun(project, bundler, {
      webpack: { module: { rules } },
    });
    return { stdout, stderr, warnings };
  }

  test("a template finds what it finds in import()", async () => {
    const ordinary = await results((argument) => `import(${argument})`);
    expect(ordinary.stdout).toContain(lines("about about", "about.test MODULE_NOT_FOUND"));
    expect(await results((argument) => `import.defer(${argument})`)).toEqual(ordinary);
    expect(await results((argument) => `import.source(${argument}).then((source) => import(source))`)).toEqual({
      ...ordinary,
      // JSON has no source.
      stdout: ordinary.stdout.replace("data data", "data undefined"),
    });
    const any = await results((argument) => `import(${argument}, { with: { type: "any" } })`);
    // What is not in the bundle is left to the host.
    expect(any.stdout.replaceAll("ERR_", "")).toBe(ordinary.stdout);
  });

  test("a template's modules are deferred, and are the ones that other imports get", async () => {
    const main = `
      import defer * as direct from "./lib/a.js";
      import source wasm from "./lib/add.wasm";
      const [a, add] = ["a", "add"].map(String);
      (async () => {
        const found = await import.defer(/* webpackChunkName: "lib-[request]" */ \`./lib/\${a}.js\`);
        console.log(found === direct, (await import.source(\`./lib/\${add}.wasm\`)) === wasm);
        console.log(found.x);
      })();
    `;
    const files = { "main.js": main, "lib/a.js": 'console.log("a"); export const x = 1;', "lib/add.wasm": ADD_WASM };
    const { stdout, directory } = await run(files, bundler);
    expect(stdout).toBe(lines("true true", "a", 1));
    expect(readdirSync(directory)).toContainEqual(expect.stringMatching(/^lib-a-js\./));
  });

  test.each(['"./lib/a.js"', '`./lib/${String("a")}.js`'])(
    "webpackExports drops the other exports of %s",
    async (argument) => {
      const main = `import.defer(/* webpackMode: "eager", webpackExports: ["x"] */ ${argument}).then((ns) => console.log({ ...ns }));`;
      const built = await run(
        { "main.js": main, "lib/a.js": 'export const x = 1, y = "UNUSED";' },
        `${bundler}-production`,
      );
      expect(built.stdout).toBe(lines("{ x: 1 }"));
      expect(readFileSync(built.main, "utf8")).not.toContain("UNUSED");
    },
  );

  test("a weak import finds only what something else has bundled", async () => {
    const main = `
      import defer * as direct from "./a.js";
      const show = (promise) => promise.then((ns) => console.log("found") ?? console.log(ns.x, direct.x), (error) => console.log(error.code));
      show(import.defer(/* webpackMode: "weak" */ "./a.js")).then(() => show(import.defer(/* webpackMode: "weak" */ "./b.js")));
    `;
    const files = { "main.js": main, "a.js": 'console.log("a"); export const x = 1;', "b.js": "export const x = 2;" };
    expect(await printed(files, `${bundler}-production`)).toBe(lines("found", "a", "1 1", "MODULE_NOT_FOUND"));
  });

  test("webpackIgnore leaves the module to the host, and warns that it cannot be deferred", async () => {
    const main = `
      const url = "data:text/javascript,export default 7";
      (async () => {
        console.log((await import.defer(/* webpackIgnore: true */ "node:path")).extname("a.txt"));
        console.log((await import.defer(/* webpackIgnore: true */ url)).default);
        console.log((await import(await import.source(/* webpackIgnore: true */ url))).default);
      })();
    `;
    expect(await run({ "main.js": main }, bundler)).toMatchObject({
      stdout: lines(".txt", 7, 7),
      warnings: [expect.stringMatching(/evaluates its module at once: webpackIgnore/)],
    });
  });
});
