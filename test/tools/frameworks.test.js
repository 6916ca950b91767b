import { join } from "node:path";
import { nodeBinary, readTree, runNode, toolset } from "../support/harness/index.js";
import { useChromium } from "../support/browser/chromium.js";
import { FRAMEWORKS, LIBRARY } from "../support/tools/frameworks.js";
import { createInstalledProject } from "../support/tools/installed.js";
import { withServer } from "../support/tools/servers.js";

const open = useChromium();
const tools = toolset("frameworks");
const env = { PATH: process.env.PATH, HOME: process.env.HOME, ASTRO_TELEMETRY_DISABLED: "1" };
const inTools = ([tool, ...args]) => [join(tools, tool), ...args];

describe.each(Object.entries(FRAMEWORKS))("%s", (_, { files, dev, build, start, rendersOnServer }) => {
  describe.each([
    ["import defer", "defer", "{}"],
    ["the defer option", "", "{ defer: true }"],
  ])("with %s", (_, phase, options) => {
    const config = (imports = "", plugins = "") => `
      import phaseImports from "@phase-imports/babel-plugin-transform/vite"; ${imports}
      export default { plugins: [phaseImports(${options}), ${plugins}] };
    `;
    const createApp = () => createInstalledProject({ ...LIBRARY, ...files(phase, config) }, tools).source;

    async function expectToWork(cwd, argsFor) {
      const log = await withServer(
        (port) => inTools(argsFor(port)),
        { cwd, env },
        async (origin) => {
          const tab = await open({ server: { origin, close() {} } });
          await tab.until(() => tab.lines.includes("mounted"));
          expect(tab.errors).toEqual([]);
          expect(await tab.page.textContent("h1")).toBe("Title");
          await tab.page.click("button");
          await tab.until(() => tab.lines.includes("3"));
          expect([...new Set(tab.lines)]).toEqual(["mounted", "maths runs", "3"]);
          if (rendersOnServer) expect(await (await fetch(origin)).text()).toMatch(/<h1[^>]*>Title<\/h1>/);
        },
      );
      expect(log).not.toMatch(/UNUSED RUNS|PhaseImportsWarning|phase-imports/);
    }

    test("defers in development", () => expectToWork(createApp(), dev));

    test("defers in the build, and ships no server code", async () => {
      const cwd = createApp();
      const { status, stdout, stderr } = await runNode(inTools(build), {
        cwd,
        env,
        node: nodeBinary(24),
      });
      expect({ status, ...(status !== 0 && { stderr }) }).toEqual({ status: 0 });
      // On a slow machine, Rolldown lists the time of each plugin.
      expect(stdout + stderr).not.toMatch(/UNUSED RUNS|PhaseImportsWarning|phase-imports(?!\S* · )/);
      const secrets = Object.entries(readTree(cwd)).filter(([, text]) => text.includes("SERVER ONLY"));
      const builds = secrets.flatMap(([name]) => /^build\/\w+/.exec(name) ?? []);
      expect([...new Set(builds)]).toEqual(secrets.length > 0 ? ["build/server"] : []);
      await expectToWork(cwd, start);
    });
  });
});
