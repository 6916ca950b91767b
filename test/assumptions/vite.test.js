// What the Vite plugin and its runtime take for granted in Vite and Rolldown. No test here has that plugin.
import { join } from "node:path";
import { build, buildAndRun, createProject, createViteServer, NO_PORT } from "../support/harness/index.js";
import { lines, printed } from "../support/programs.js";

const loud = (name, rest = "export const x = 1;") => `console.log("${name}"); ${rest}`;
const PACKAGE = {
  "node_modules/pkg/package.json": '{ "name": "pkg", "type": "module", "main": "index.js" }',
  "node_modules/pkg/index.js": loud("pkg"),
};

describe("the build", () => {
  const defers = {
    name: "defers",
    configEnvironment: () => ({ build: { rolldownOptions: { experimental: { importDefer: true } } } }),
  };
  const options = ({ plugins = [], ...vite } = {}) => ({
    bare: true,
    vite: { plugins: [defers, ...plugins], ...vite },
  });
  const print = (files, vite) => printed(files, "vite", options(vite));
  const buildWith = (files, vite) => build(createProject(files), "vite", options(vite));

  test("tools/vite/plugin.ts: the config hook knows both versions", async () => {
    let meta;
    const plugin = {
      name: "probe",
      config() {
        ({ meta } = this);
      },
    };
    await buildWith({ "main.js": "" }, { plugins: [plugin] });
    const version = expect.stringMatching(/^\d+\.\d+\./);
    expect(meta).toMatchObject({ viteVersion: version, rolldownVersion: version });
  });

  test("tools/vite/plugin.ts: experimental.importDefer defers a declaration and a call", async () => {
    const main = `
      import defer * as a from "./a.js";
      import.defer("./b.js").then((b) => { console.log("main"); console.log(a.x + b.x); });`;
    expect(await print({ "main.js": main, "a.js": loud("a"), "b.js": loud("b") })).toBe(lines("main", "a", "b", 2));
  });

  test("tools/vite/build.ts: a deferred namespace is another object, with no `then`", async () => {
    const main = `
      import defer * as deferred from "./a.js";
      import * as ordinary from "./a.js";
      const [first, second] = [deferred, ordinary];
      console.log(first === second, first.then, second.then, first[Symbol.toStringTag]);`;
    expect(await print({ "main.js": main, "a.js": "export const then = 1;" })).toBe(
      lines("false undefined 1 Deferred Module"),
    );
  });

  test("tools/vite/build.ts: an import with top-level await under it stays deferred behind a facade", async () => {
    const files = {
      "main.js": 'import a from "./facade.js"; import "./last.js"; console.log("main"); console.log(a.x);',
      "facade.js": 'import defer * as a from "./a.js"; export default (a);',
      "a.js": `import "./async.js"; ${loud("a")}`,
      "async.js": loud("async", "await 0;"),
      "last.js": loud("last"),
    };
    expect(await print(files)).toBe(lines("async", "last", "main", "a", 1));
  });

  test("tools/vite/build.ts: a deferred facade can hand over the ordinary namespace, with its `then`", async () => {
    const files = {
      "main.js": 'import defer * as facade from "./facade.js"; console.log("main"); console.log(facade.default.then);',
      "facade.js": 'import * as a from "./a.js"; export default (a);',
      "a.js": loud("a", "export const then = 1;"),
    };
    expect(await print(files)).toBe(lines("main", "a", 1));
  });

  test("tools/vite/plugin.ts: a virtual module's extension decides what the default of CommonJS is", async () => {
    const project = createProject({
      "package.json": "{}",
      "main.js": 'import a from "made.js"; import b from "made.mjs"; console.log(typeof a, typeof b);',
      "flagged.cjs": 'exports.__esModule = true; exports.default = "text";',
    });
    const plugin = {
      name: "probe",
      enforce: "pre",
      resolveId: (id) => (id.startsWith("made.") ? join(project.source, id) : null),
      load: (id) => (id.includes("/made.") ? 'import value from "./flagged.cjs"; export default value;' : null),
    };
    const { stdout } = await buildAndRun(project, "vite", options({ plugins: [plugin] }));
    expect(stdout).toBe(lines("string object"));
  });

  test("tools/vite/plugin.ts: onLog can drop the warning of an import() that splits nothing, which names the importer", async () => {
    const files = { "main.js": 'import "./a.js"; import("./a.js");', "a.js": loud("a") };
    const isIt = ({ code, message }) =>
      code === "INEFFECTIVE_DYNAMIC_IMPORT" && /dynamically imported by \S+main\.js/.test(message);
    const warningsWith = async (onLog) => (await buildWith(files, { plugins: [{ name: "probe", onLog }] })).warnings;
    expect(await warningsWith(() => true)).toHaveLength(1);
    expect(await warningsWith((_, log) => !isIt(log))).toEqual([]);
  });

  test("tools/vite/plugin.ts: a plugin's resolveFileUrl comes before Vite's, for a chunk that it emitted", async () => {
    const plugin = {
      name: "probe",
      enforce: "pre",
      transform(code, id) {
        if (!id.endsWith("main.js")) return null;
        const chunk = this.emitFile({ type: "chunk", id: join(id, "../job.js"), preserveSignature: "allow-extension" });
        return `import(import.meta.ROLLUP_FILE_URL_${chunk}).then(({ x }) => console.log(x));`;
      },
      resolveFileUrl: ({ relativePath }) => `new URL(${JSON.stringify(relativePath)}, import.meta.url).href`,
    };
    expect(await print({ "main.js": "", "job.js": loud("job") }, { plugins: [plugin] })).toBe(lines("job", 1));
  });

  test("tools/vite/bundler.ts: the configuration says that it is bundled, and when it is a worker's", async () => {
    const seen = {};
    const probe = () => ({
      name: "probe",
      transform(_, id) {
        const { isWorker } = this.environment.getTopLevelConfig();
        seen[id.split("/").at(-1)] = [this.environment.config.isBundled, isWorker];
      },
    });
    const files = {
      "index.html": '<script type="module" src="/main.js"></script>',
      "main.js": 'new Worker(new URL("./job.js", import.meta.url));',
      "job.js": loud("job"),
    };
    await buildWith(files, { plugins: [probe()], worker: { plugins: () => [probe()] }, build: { ssr: false } });
    expect(seen).toMatchObject({ "main.js": [true, false], "job.js": [true, true] });
  });
});

const servers = [];
afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));

async function serve(files, ...plugins) {
  const { source, write } = createProject(files);
  let onUpdated;
  const hotUpdateEnvironments = ({ environments }, update) =>
    Promise.all(Object.values(environments).map(update)).then(onUpdated);
  const vite = {
    ...NO_PORT,
    server: { ...NO_PORT.server, hotUpdateEnvironments },
    plugins: plugins.map((plugin, index) => ({ name: `probe${index}`, ...plugin })),
  };
  const { server } = await createViteServer(source, { bare: true, vite, watch: null });
  servers.push(server);
  const path = (name) => join(source, name);
  /** Does what the file watcher would after an edit, and waits until Vite has dealt with it. */
  function announce(name) {
    server.watcher.emit("change", path(name));
    return new Promise((resolve) => (onUpdated = resolve));
  }
  return { ...server.environments, server, write, path, announce };
}

/** A plugin whose hook stands where the one for lazy modules does. */
function lastHook(read = (code) => code) {
  const seen = {};
  function handler(code, id) {
    seen[id.split("/").at(-1)] = read(code, id, this.environment);
  }
  return { seen, transform: { order: "post", handler } };
}

describe("the development server", () => {
  test("tools/vite/ids.ts: the configuration tells a browser's environment from the module runner's", async () => {
    const { client, ssr } = await serve({});
    const facts = ({ config }) => [config.isBundled, config.consumer, config.dev.moduleRunnerTransform];
    expect([client, ssr].map(facts)).toEqual([
      [false, "client", false],
      [false, "server", true],
    ]);
  });

  test("tools/vite/plugin.ts: the options hook can reorder an environment's plugins, and Vite's own have a prefix", async () => {
    const order = [];
    const late = (name) => ({ name, enforce: "post", transform: () => void order.push(name) });
    let names;
    const swap = {
      options() {
        const { plugins } = this.environment;
        names = plugins.map(({ name }) => name);
        const index = names.indexOf("first");
        plugins.splice(index, 2, plugins[index + 1], plugins[index]);
      },
    };
    const { client } = await serve({ "main.js": "" }, swap, late("first"), late("second"));
    await client.transformRequest("/main.js");
    expect(order).toEqual(["second", "first"]);
    const after = names.slice(names.indexOf("second") + 1);
    expect(after).toContain("vite:import-analysis");
    expect(after.filter((name) => !/^(vite|builtin|native):/.test(name))).toEqual([]);
  });

  test("tools/vite/mask.ts: nothing resolves a specifier between an early plugin and a late one, and types go", async () => {
    let seen;
    const handler = (code) => (seen = code).replace("defer~", "");
    const files = { "main.ts": 'import * as a from "defer~./a.js"; export const x: number = a.x;', "a.js": "" };
    const { client } = await serve(files, { enforce: "post", transform: { filter: { id: "**/*.ts" }, handler } });
    expect((await client.transformRequest("/main.ts")).code).toContain('from "/a.js"');
    expect(seen).toMatch(/from "defer~\.\/a\.js";\s*export const x = a\.x/);
  });

  test("tools/vite/plugin.ts: a hot update's `read` can be replaced for later plugins", async () => {
    let seen;
    const first = { handleHotUpdate: { order: "pre", handler: (update) => void (update.read = () => "replaced") } };
    const second = { handleHotUpdate: async ({ read }) => void (seen = await read()) };
    const { announce } = await serve({ "a.js": "" }, second, first);
    await announce("a.js");
    expect(seen).toBe("replaced");
  });

  test("tools/vite/plugin.ts: watchChange can invalidate any module, and a plugin must ask to have it in each environment", async () => {
    const called = [];
    const unasked = {
      watchChange() {
        called.push(`unasked in ${this.environment.name}`);
      },
    };
    const plugin = {
      perEnvironmentWatchChangeDuringDev: true,
      watchChange() {
        called.push(this.environment.name);
        const { moduleGraph } = this.environment;
        for (const module of moduleGraph.idToModuleMap.values()) moduleGraph.invalidateModule(module);
      },
    };
    const { client, write, announce } = await serve({ "main.js": "before;", "other.js": "" }, unasked, plugin);
    await client.transformRequest("/main.js");
    write({ "main.js": "after;" });
    await announce("other.js");
    expect(called.sort()).toEqual(["client", "ssr", "unasked in client"]);
    expect((await client.transformRequest("/main.js")).code).toContain("after;");
  });

  test("tools/vite/lazy-text.ts: the last hook sees final URLs, and the graph has those modules by then", async () => {
    const hook = lastHook((code, id, { moduleGraph }) => {
      const { importedModules, isSelfAccepting } = moduleGraph.getModuleById(id);
      const urls = [...importedModules].map(({ url }) => url);
      return { specifiers: code.match(/(?<=import[ (]").*?(?=")/g), urls, isSelfAccepting };
    });
    const virtual = {
      resolveId: (id) => (id === "made" ? "\0made" : null),
      load: (id) => (id === "\0made" ? "" : null),
    };
    const files = {
      "main.js": 'import "./a"; import "made"; import "./b.json"; import("./c.js"); import.meta.hot.accept();',
      "a.js": "",
      "b.json": "1",
      "c.js": "",
    };
    await (await serve(files, hook, virtual)).client.transformRequest("/main.js");
    expect(hook.seen["main.js"]).toEqual({
      specifiers: ["/a.js", "/@id/__x00__made", "/b.json?import", "/c.js"],
      urls: ["/a.js", "\0made", "/b.json", "/c.js"],
      isSelfAccepting: true,
    });
  });

  test("hosts/vite.ts: after an edit, an import's URL gains `t=` and 13 digits", async () => {
    const { client, announce } = await serve({ "main.js": 'import "./a.js";', "a.js": "" });
    await client.transformRequest("/main.js");
    await announce("a.js");
    expect((await client.transformRequest("/main.js")).code).toMatch(/"\/a\.js\?t=\d{13}"/);
  });

  test("tools/vite/wrap.ts: Vite sets up import.meta.hot and import.meta.env in statements of their own", async () => {
    const hook = lastHook();
    await (
      await serve({ "main.js": "use(import.meta.hot, import.meta.env);" }, hook)
    ).client.transformRequest("/main.js");
    const setUp = hook.seen["main.js"].match(/(?<=^|;)import\.meta\.\w+ = /g);
    expect(setUp.sort()).toEqual(["import.meta.env = ", "import.meta.hot = "]);
  });

  test("tools/vite/lazy-modules.ts: ids tell Vite's client, a worker's first file and a page's inline script", async () => {
    const main = `
      new Worker(new URL("./job.js", import.meta.url));
      new Worker(new URL("./job.js", import.meta.url), { type: "module" });`;
    const page = '<script type="module">import "./job.js";</script>';
    const { server, client } = await serve({ "main.js": main, "job.js": "", "index.html": page });
    expect((await client.pluginContainer.resolveId("/@vite/client")).id).toContain("/vite/dist/client/");
    expect((await client.transformRequest("/main.js")).code.match(/job\.js\?[\w&=]+/g)).toEqual([
      "job.js?worker_file&type=classic",
      "job.js?worker_file&type=module",
    ]);
    expect(await server.transformIndexHtml("/index.html", page)).toContain("index.html?html-proxy");
  });

  test("tools/vite/bundler.ts: a watched file counts as an import", async () => {
    const plugin = {
      transform(_, id) {
        if (id.endsWith("main.js")) this.addWatchFile(join(id, "../watched.js"));
      },
    };
    const { client, path } = await serve({ "main.js": 'import "./a.js";', "a.js": "", "watched.js": "" }, plugin);
    await client.transformRequest("/main.js");
    const { importedModules } = client.moduleGraph.getModuleById(path("main.js"));
    expect([...importedModules].map(({ url }) => url)).toEqual(["/a.js", "/watched.js"]);
  });

  test("tools/vite/dependencies.ts and tools/vite/lazy-modules.ts: `scan` resolves a package without pre-bundling it, and a pre-bundled file keeps an added query", async () => {
    const hook = lastHook((_, id, { depsOptimizer }) => depsOptimizer.isOptimizedDepFile(id));
    const { source } = createProject({ ...PACKAGE, "main.js": 'import "pkg";' });
    const vite = { server: NO_PORT.server, plugins: [{ name: "probe", ...hook }] };
    const { server } = await createViteServer(source, { bare: true, vite, watch: null });
    servers.push(server);
    const { client } = server.environments;

    const { id } = await client.pluginContainer.resolveId("pkg", join(source, "main.js"), { scan: true });
    expect(id.split("?")[0]).toBe(join(source, "node_modules/pkg/index.js"));
    expect(Object.keys(client.depsOptimizer.metadata.discovered)).toEqual([]);

    const [, url] = /import "(.*?)"/.exec((await client.transformRequest("/main.js")).code);
    expect(url).toMatch(/\/pkg\.js\?v=\w+$/);
    expect((await client.transformRequest(`${url}&added`)).code).toContain('console.log("pkg")');
    expect(hook.seen).toMatchObject({ "main.js": false, [`${url.split("/").at(-1)}&added`]: true });
  });
});

describe("the module runner", () => {
  test("tools/vite/ids.ts: __vite_ssr_exports__ is the namespace that importers get", async () => {
    const files = {
      "main.js": 'import * as a from "./a.js"; export const same = [a === a.own, (await import("./a.js")) === a.own];',
      "a.js": "export const own = __vite_ssr_exports__;",
    };
    expect((await (await serve(files)).ssr.runner.import("/main.js")).same).toEqual([true, true]);
  });

  test("hosts/vite.ts: exports are getters that can be replaced, and each import reads the namespace's `then`", async () => {
    const a = `
      export let x = 1, reads = 0;
      const { get } = Object.getOwnPropertyDescriptor(__vite_ssr_exports__, "x");
      Object.defineProperty(__vite_ssr_exports__, "x", { get: () => get() + 1 });
      Object.setPrototypeOf(__vite_ssr_exports__, { get then() { reads++; } });`;
    const { runner } = (await serve({ "a.js": a, "main.js": 'import "./a.js";' })).ssr;
    const exports = await runner.import("/a.js");
    expect(exports.x).toBe(2);
    for (const url of ["/a.js", "/main.js"]) {
      const before = exports.reads;
      await runner.import(url);
      expect(exports.reads).toBeGreaterThan(before);
    }
  });

  test("tools/vite/lazy-text.ts: imports that the last hook adds are hoisted, and all run one after another", async () => {
    const logging = (name, rest = "") => `import { log } from "/log.js"; ${rest} log.push("${name}");`;
    const plugin = {
      resolveId: (id) => (id === "\0made" ? id : null),
      load: (id) => (id === "\0made" ? logging("made") : null),
      transform: {
        order: "post",
        handler: (code, id) => (id.endsWith("main.js") ? `${code}\nimport "/@id/__x00__made";` : null),
      },
    };
    const files = {
      "log.js": "export const log = [];",
      "slow.js": logging("slow", "await new Promise((resolve) => setTimeout(resolve));"),
      "next.js": logging("next"),
      "main.js": logging("main", 'import "./slow.js"; import "./next.js"; export { log };'),
    };
    const { log } = await (await serve(files, plugin)).ssr.runner.import("/main.js");
    expect(log).toEqual(["slow", "next", "made", "main"]);
  });

  test("tools/vite/lazy-text.ts: only what is left to Node keeps a bare specifier", async () => {
    const hook = lastHook((code) => code.match(/(?<=import ").*?(?=")/g));
    const files = { ...PACKAGE, "main.js": 'import "pkg"; import "node:os"; import "./a.js";', "a.js": "" };
    await (await serve(files, hook)).ssr.transformRequest("/main.js");
    expect(hook.seen["main.js"]).toEqual(["pkg", "node:os", "/a.js"]);
  });

  test("hosts/vite.ts: a module that accepts its own update twice has both callbacks called", async () => {
    const main = `
      const accept = () => new Promise((resolve) => import.meta.hot.accept(({ version }) => resolve(version)));
      export const version = 1, updated = Promise.all([accept(), accept()]);`;
    const { ssr, write, announce } = await serve({ "main.js": main });
    const { updated } = await ssr.runner.import("/main.js");
    write({ "main.js": main.replace("= 1", "= 2") });
    await announce("main.js");
    expect(await updated).toEqual([2, 2]);
  });
});
