import { expectToPrint, useChromium } from "../support/browser/chromium.js";
import { siteOf } from "../support/browser/sites.js";

const open = useChromium();

const main = `
  import { ModuleSource } from "@phase-imports/runtime";
  import { createModuleSource } from "@phase-imports/babel-plugin-transform/compile";
  const create = (name, text) => createModuleSource(text, new URL(name, location.href).href);

  create("lazy.js", 'console.log("lazy"); export const two = 2;');
  const source = create("sum.js", \`
    import defer * as lazy from "./lazy.js";
    import { one } from "./served.js";
    export const sum = () => one + lazy.two;
    export const path = new URL(import.meta.url).pathname;\`);
  console.log(source instanceof ModuleSource);

  const { sum, path } = await import(source);
  console.log(path);
  console.log(sum());

  const broken = create("broken.js", "export {");
  await import(broken).catch((error) => console.log(error.name));
  globalThis.startWorker = () => void new Worker(source);
  console.log(typeof globalThis.process);`;

describe.each(["webpack", "rspack"])("createModuleSource in a web bundle from %s", (output) => {
  let site;
  beforeAll(async () => (site = await siteOf({ "main.js": main }, output)));
  const visit = () => open({ ...site, routes: { "/served.js": { body: "export const one = 1;" } } });
  const lines = ["true", "/sum.js", "lazy", "3", "SyntaxError", "undefined"];

  test("links created sources and served files, and leaves no `process` behind", async () => {
    expect(site.warnings).toEqual([]);
    await expectToPrint(await visit(), lines);
  });

  test("says that such a source cannot start a worker", async () => {
    const tab = await visit();
    await expectToPrint(tab, lines);
    await expect(tab.page.evaluate("startWorker()")).rejects.toThrow(/Start it from a file's source/);
  });
});
