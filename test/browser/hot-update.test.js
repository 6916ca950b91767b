import { createProject, loadBundler, webpackConfig } from "../support/harness/index.js";
import { expectToPrint, useChromium } from "../support/browser/chromium.js";
import { watch } from "../support/watch.js";

const open = useChromium();

const leaf = (version) => `console.log("leaf ${version}"); export const version = ${version};`;
const files = {
  "leaf.js": leaf(1),
  "panel.js": 'export { version } from "./leaf.js";',
  "view.js": 'import defer * as panel from "./panel.js"; export const read = () => panel.version;',
  "main.js": `
    import { read } from "./view.js";
    globalThis.read = () => read();
    globalThis.update = () => import.meta.webpackHot.check(true).then(Boolean);
    import.meta.webpackHot.accept("./view.js");
    console.log("main");`,
};

test.each(["webpack", "rspack"])("%s updates a module under a deferred import, which stays deferred", async (name) => {
  const project = createProject(files);
  const bundler = await loadBundler(name);
  const plugins = [new bundler.HotModuleReplacementPlugin()];
  const config = webpackConfig(project, name, { target: "web", plugins });
  const { watching, builtWith } = watch(bundler(config));
  const built = (version) => builtWith(`leaf ${version}`);

  try {
    await built(1);
    const routes = { "/": { body: '<script src="built.js"></script>' } };
    const tab = await open({ mounts: { "/": config.output.path }, routes });
    const edit = async (version) => {
      project.write({ "leaf.js": leaf(version) });
      await built(version);
      let updates = 0;
      while (await tab.page.evaluate("update()")) updates++;
      expect(updates).toBeGreaterThan(0);
    };

    await edit(2);
    await expectToPrint(tab, ["main"]);
    expect(await tab.page.evaluate("read()")).toBe(2);

    await edit(3);
    await expectToPrint(tab, ["main", "leaf 2"]);
    expect(await tab.page.evaluate("read()")).toBe(3);
    await expectToPrint(tab, ["main", "leaf 2", "leaf 3"]);
  } finally {
    await new Promise((resolve) => watching.close(resolve));
  }
});
