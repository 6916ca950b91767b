// Other people's code, none of it with phase syntax, does the same with and without the plugin.
import { join } from "node:path";
import { buildAndRun, createProject, readTree, toolset } from "../support/harness/index.js";

const tools = toolset("packages");
const addExtensions = join(toolset("plugins"), "babel-plugin-add-import-extension");

function sourceOf(folder, into, isWanted = () => true) {
  const files = Object.entries(readTree(join(tools, folder))).filter(([name]) => isWanted(name));
  return Object.fromEntries(files.map(([name, content]) => [`${into}/${name}`, content]));
}

const COMMONJS = '{ "type": "commonjs" }';

const PROGRAMS = {
  "zod, from its TypeScript": {
    outputs: ["esm", "commonjs", "webpack", "exact", "exact-webpack"],
    babel: { presets: ["@babel/preset-typescript"] },
    files: () => ({
      ...sourceOf("zod/src/v3", "zod", (name) => !/^(tests|benchmarks)/.test(name)),
      "main.js": `
        import { z } from "./zod/index.js";
        const user = z.object({ name: z.string().min(2), tags: z.array(z.enum(["a", "b"])).default([]) });
        console.log(JSON.stringify([user.safeParse({ name: "Al" }), user.safeParse({ name: "A", tags: ["c"] }).error.issues]));
      `,
    }),
    prints: /"success":true.*too_small.*invalid_enum_value/,
  },
  "react-tabs, from its JSX": {
    outputs: ["esm", "commonjs", "webpack", "exact", "exact-webpack"],
    babel: { presets: [["@babel/preset-react", { runtime: "automatic" }]], plugins: [addExtensions] },
    files: () => ({
      ...sourceOf("react-tabs/src", "tabs", (name) => !name.includes("__tests__")),
      "main.js": `
        import { renderToStaticMarkup } from "react-dom/server";
        import { Tab, TabList, TabPanel, Tabs } from "./tabs/index.js";
        console.log(renderToStaticMarkup(
          <Tabs defaultIndex={1}><TabList><Tab>a</Tab><Tab>b</Tab></TabList><TabPanel>one</TabPanel><TabPanel>two</TabPanel></Tabs>,
        ));
      `,
    }),
    prints: /role="tablist".*>two</,
  },
  "tinypool, whose worker has a computed import()": {
    outputs: ["esm", "exact"],
    entries: ["main.js", "pool/entry/worker.js", "task.js"],
    files: () => ({
      ...sourceOf("tinypool/dist", "pool", (name) => name.endsWith(".js")),
      "task.js": "export default ({ a, b }) => a * b;",
      "main.js": `
        import Tinypool from "./pool/index.js";
        const pool = new Tinypool({ filename: new URL("./task.js", import.meta.url).href, maxThreads: 1 });
        console.log(await pool.run({ a: 6, b: 7 }));
        await pool.destroy();
      `,
    }),
    prints: /^42\n$/,
  },
  "workerpool, scripts that send functions as text": {
    outputs: ["esm", "commonjs", "exact"],
    files: () => ({
      ...sourceOf("workerpool/src", "pool"),
      "pool/package.json": COMMONJS,
      "job/package.json": COMMONJS,
      "job/index.js": `
        const pool = require("../pool/index.js").pool({ maxWorkers: 1 });
        const job = (name) => new (require(name).Worker)(["process.exit(7)"][0], { eval: true }).threadId > 0;
        module.exports = pool.exec((a, b) => a + b, [3, 4]).then((sum) => pool.terminate().then(() => [sum, job("worker_threads")]));
      `,
      "main.js": 'import job from "./job/index.js"; job.then(console.log);',
    }),
    prints: /^\[ 7, true \]\n$/,
  },
  "lilconfig, a script with a computed import()": {
    outputs: ["esm", "commonjs", "exact"],
    files: () => ({
      ...sourceOf("lilconfig/src", "config", (name) => name.endsWith(".js")),
      "config/package.json": COMMONJS,
      "tool.config.js": "export default { port: 80 };",
      "main.js":
        'import config from "./config/index.js"; config.lilconfig("tool").search().then(({ config }) => console.log(JSON.stringify(config)));',
    }),
    prints: /"port":80/,
  },
  "underscore, as a classic script": {
    outputs: ["esm", "exact"],
    babel: { sourceType: "unambiguous", presets: [["@babel/preset-env", { targets: "ie 11", modules: false }]] },
    files: () => ({
      ...sourceOf("underscore", "page", (name) => name === "underscore-umd.js"),
      "page/package.json": "{}",
      "page/app.js":
        "var load = (url) => import(url); var start = (url) => new Worker(url); _.uniq([1, 1, start('w').url]).join();",
      "main.js": `
        import { readFileSync } from "node:fs";
        import vm from "node:vm";
        const page = vm.createContext({ Worker: function (url) { this.url = url; } });
        for (const name of ["underscore-umd", "app"]) console.log(vm.runInContext(readFileSync("page/" + name + ".js", "utf8"), page));
      `,
    }),
    prints: /^1,w$/m,
  },
};

describe.each(Object.entries(PROGRAMS))("%s", (_, { outputs, babel, entries = ["main.js"], files, prints }) => {
  async function outcome(output, place) {
    const project = createProject(files(), { tools });
    const result = await buildAndRun(project, output, { babel: { ...babel, place, plugin: { entries } } });
    return { stdout: result.stdout, stderr: result.stderr, status: result.status, warnings: result.warnings };
  }

  test.each(outputs)("as %s", async (output) => {
    const without = await outcome({ exact: "esm", "exact-webpack": "webpack" }[output] ?? output, "nowhere");
    expect(without).toMatchObject({ stdout: expect.stringMatching(prints), status: 0 });
    expect(await outcome(output, "first")).toEqual(without);
  });
});
