import { expectToPrint, useChromium } from "../support/browser/chromium.js";
import { siteOf } from "../support/browser/sites.js";
import { addWasm, stringsWasm } from "../support/browser/wasm.js";

const open = useChromium(recordCompiles);

const files = {
  "add.wasm": addWasm,
  "strings.wasm": stringsWasm,
  "sum.js": `
    import { AbstractModuleSource } from "@phase-imports/runtime";
    import source add from "./add.wasm";
    export const sum = [add instanceof AbstractModuleSource, new WebAssembly.Instance(add).exports.add(2, 3)].join();`,
  "main.js": `
    globalThis.sum = async () => (await import("./sum.js")).sum;
    globalThis.source = async () => String(await import.source("./add.wasm"));
    globalThis.strings = async () => new WebAssembly.Instance(await import.source("./strings.wasm")).exports.length();
    console.log("ready");`,
};

function recordCompiles() {
  globalThis.compiles = [];
  for (const name of ["compile", "compileStreaming"]) {
    const original = WebAssembly[name];
    WebAssembly[name] = (...args) => (globalThis.compiles.push(name), original(...args));
  }
}

describe.each(["webpack", "webpack-production", "rspack", "exact", "exact-webpack"])("%s", (output) => {
  let site;
  beforeAll(async () => (site = await siteOf(files, output)));

  /** @param answer Says how to answer a request for a Wasm file. */
  async function visit(answer = () => undefined) {
    const routes = (path) => (path.endsWith(".wasm") ? answer() : undefined);
    const tab = await open({ ...site, routes });
    await expectToPrint(tab, ["ready"]);
    const run = (name) => tab.page.evaluate(`${name}().catch(String)`);
    return { ...tab, run, compiles: () => tab.page.evaluate("compiles") };
  }

  test("compiles once, while streaming", async () => {
    const { run, compiles } = await visit();
    expect([await run("sum"), await run("source")]).toEqual(["true,5", "[object WebAssembly.Module]"]);
    expect(await compiles()).toEqual(["compileStreaming"]);
  });

  test("asks for the js-string builtins and string constants", async () => {
    expect(await (await visit()).run("strings")).toBe(5);
  });

  test("works, builtins included, when the MIME type is wrong", async () => {
    const { run, compiles } = await visit(() => ({ type: "text/plain" }));
    expect([await run("sum"), await run("strings")]).toEqual(["true,5", 5]);
    expect(await compiles()).toEqual(["compile", "compile"]);
  });

  test("names the URL and the status when the fetch fails", async () => {
    const { run, origin } = await visit(() => ({ status: 503 }));
    expect(await run("sum")).toMatch(new RegExp(`^TypeError: .*add\\.wasm.* ${origin}/\\S+\\.wasm .*status 503`));
  });

  test("says so when the server sends a page instead", async () => {
    const { run } = await visit(() => ({ type: "text/html", body: "<!doctype html>" }));
    expect(await run("sum")).toMatch(/^CompileError: .*add\.wasm.* is not valid WebAssembly/);
  });
});
