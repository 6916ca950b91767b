import { expectToPrint, useChromium } from "../support/browser/chromium.js";
import { siteOf } from "../support/browser/sites.js";
import { addWasm } from "../support/browser/wasm.js";

const open = useChromium();

const routes = {
  "/api/data": { type: "application/json", body: '{ "kind": "json" }' },
  "/api/code": { type: "text/javascript", body: 'export default { kind: "javascript" };' },
  "/api/binary": { type: "application/wasm", body: addWasm },
  "/api/data.js": { type: "application/json", body: '{ "kind": "json" }' },
  "/api/code.json": { type: "text/javascript", body: 'export default { kind: "javascript" };' },
  "/api/throws": { type: "text/javascript", body: "throw new TypeError(`run ${(self.runs = (self.runs ?? 0) + 1)}`);" },
};

const main = `
  globalThis.load = (url) => import(url, { with: { type: "any" } });
  globalThis.loadSource = (url) => import.source(url, { with: { type: "any" } });
  console.log("ready");`;

describe.each(["exact", "webpack", "webpack-production", "esm"])('type: "any" in %s', (output) => {
  let site;
  beforeAll(async () => (site = await siteOf({ "main.js": main }, output)));

  async function evaluate(expression) {
    const tab = await open({ ...site, routes });
    await expectToPrint(tab, ["ready"]);
    return tab.page.evaluate(`(async () => ${expression})().catch(String)`);
  }

  test.each([
    ["/api/data", "json"],
    ["/api/code", "javascript"],
    ["/api/data.js", "json"],
    ["/api/code.json", "javascript"],
  ])("loads %s as %s", async (url, kind) => {
    expect(await evaluate(`(await load("${url}")).default`)).toEqual({ kind });
  });

  test("gives the instance that the exact type gives", async () => {
    const json = '(await load("/api/data")) === (await import("/api/data", { with: { type: "json" } }))';
    const code = '(await load("/api/code")) === (await import("/api/code"))';
    expect(await evaluate(`[${json}, ${code}]`)).toEqual([true, true]);
  });

  test("passes on a module's own TypeError, and runs it once", async () => {
    expect(await evaluate('load("/api/throws")')).toBe("TypeError: run 1");
  });

  test("names a URL that is missing", async () => {
    expect(await evaluate('load("/api/missing")')).toMatch(/^TypeError: .*\/api\/missing/);
  });

  const add = 'new WebAssembly.Instance(await loadSource("/api/binary")).exports.add(2, 3)';
  if (output === "esm") {
    test("has no source phase in a browser, and says so", async () => {
      expect(await evaluate(add)).toMatch(/compiled for Node.*mode: "exact"/);
    });
  } else {
    test("takes Wasm in the source phase", async () => {
      expect(await evaluate(add)).toBe(5);
    });

    test("refuses JSON in the source phase", async () => {
      expect(await evaluate('loadSource("/api/data")')).toMatch(/^SyntaxError: .*\/api\/data/);
    });
  }
});
