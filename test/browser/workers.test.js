import { expectToPrint, useChromium } from "../support/browser/chromium.js";
import { siteOf } from "../support/browser/sites.js";
import { addWasm } from "../support/browser/wasm.js";

const open = useChromium();

const files = {
  "add.wasm": addWasm,
  "amount.js": "globalThis.evaluated = true; export const amount = 40;",
  "answer.js": `
    import defer * as lazy from "./amount.js";
    import source add from "./add.wasm";
    export const answer = (number) =>
      [self.name, globalThis.evaluated === true, new WebAssembly.Instance(add).exports.add(lazy.amount, number)].join();`,
  "plain.js": "onmessage = ({ data }) => postMessage(`${typeof document} ${data}`);",
  "dedicated.js": `import { answer } from "./answer.js"; onmessage = ({ data }) => postMessage(answer(data));`,
  "shared.js": `import { answer } from "./answer.js";
    onconnect = ({ ports: [port] }) => (port.onmessage = ({ data }) => port.postMessage(answer(data)));`,
  "wasm-user.js": "onmessage = ({ data }) => postMessage(new WebAssembly.Instance(data).exports.add(1, 2));",
  "broken.js": 'throw new RangeError("broken worker");',
  "library.js": `
    export const spawn = (source, options) => new Worker(source, options);
    /** Posts at once, before the worker has loaded anything. */
    export function ask(port, ...messages) {
      const replies = [];
      return new Promise((resolve, reject) => {
        port.onerror = (event) => (event.preventDefault(), reject(new Error(event.message)));
        port.onmessage = ({ data }) => replies.push(data) === messages.length && resolve(replies);
        for (const message of messages) port.postMessage(message);
        // A lost message then shows as a missing reply.
        setTimeout(() => resolve(replies), 15000);
      });
    }`,
  "main.js": `
    import source plain from "./plain.js";
    import source dedicated from "./dedicated.js";
    import source shared from "./shared.js";
    import source broken from "./broken.js";
    import source wasmUser from "./wasm-user.js";
    import source add from "./add.wasm";
    import { ask, spawn } from "./library.js";
    globalThis.cases = {
      plain: () => ask(new Worker(plain), "hello"),
      library: () => ask(spawn(dedicated, { name: "job" }), 1, 2),
      dynamic: async () => ask(new Worker(await import.source("./plain.js")), "later"),
      shared: async () => [
        ...(await ask(new SharedWorker(shared, "pool").port, 1)),
        ...(await ask(new SharedWorker(shared, { name: "pool" }).port, 2)),
      ],
      broken: () => ask(new Worker(broken), 1),
      postWasm: () => ask(new Worker(wasmUser), add),
      postSource: () => ask(new Worker(plain), plain).catch((error) => error.name),
    };
    console.log("ready");`,
};

const esmOutput = { webpack: { experiments: { outputModule: true }, output: { module: true } } };

const builds = [
  ...["webpack", "webpack-production", "rspack", "exact", "exact-webpack", "exact-vite"].map((name) => [
    name,
    name,
    {},
  ]),
  ["webpack as ES modules", "webpack-production", esmOutput],
];

describe.each(builds)("%s", (_, output, options) => {
  let site;
  beforeAll(async () => (site = await siteOf(files, output, options)));

  async function run(name) {
    const tab = await open(site);
    await expectToPrint(tab, ["ready"]);
    const result = await tab.page.evaluate(`(async () => cases.${name}())().catch(String)`);
    expect([...site.warnings, ...tab.warnings]).toEqual([]);
    return result;
  }

  test("a source starts a worker", async () => {
    expect(await run("plain")).toEqual(["undefined hello"]);
  });

  test("so does one from import.source()", async () => {
    expect(await run("dynamic")).toEqual(["undefined later"]);
  });

  test("a library starts a worker that uses phase imports, and no early message is lost", async () => {
    expect(await run("library")).toEqual(["job,false,41", "job,true,42"]);
  });

  test("two SharedWorkers of one source and name are one worker", async () => {
    expect(await run("shared")).toEqual(["pool,false,41", "pool,true,42"]);
  });

  test("an error in the worker's module reaches its error event", async () => {
    expect(await run("broken")).toMatch(/broken worker/);
  });

  test("a Wasm source can be posted", async () => {
    expect(await run("postWasm")).toEqual([3]);
  });

  test("a JavaScript source cannot be posted", async () => {
    expect(await run("postSource")).toBe("DataCloneError");
  });
});

test.each(["exact-webpack", "exact-vite"])(
  "in %s, an entry that is a worker's script loses no message",
  async (output) => {
    const main = `
    import { ask } from "./library.js";
    ask(new Worker(new URL("./dedicated.js", import.meta.url), { type: "module" }), 1).then(String).then(console.log);`;
    const babel = { plugin: { entries: ["main.js", "dedicated.js"] } };
    const site = await siteOf({ ...files, "main.js": main }, output, { babel });
    await expectToPrint(await open(site), [",false,41"]);
  },
);
