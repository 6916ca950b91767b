import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readTree } from "../support/harness/index.js";
import { fixtures, projectOf, settingFor } from "../support/fixtures.js";
import { useChromium } from "../support/browser/chromium.js";
import { buildSite } from "../support/browser/sites.js";

const open = useChromium();

const inputOf = ({ directory }) => readTree(join(directory, "input"));
const usesNode = (fixture) => Object.values(inputOf(fixture)).some((text) => /["']node:|\bprocess\./.test(text));
const hasCommonJS = (fixture) => Object.keys(inputOf(fixture)).some((name) => /^(?!node_modules).*\.cjs$/.test(name));

/** What a page's import map would say of the packages that fixtures bring. */
const imports = {
  dual: "/node_modules/dual/index.mjs",
  "clock-kit/core": "/node_modules/clock-kit/build/clock.wasm",
};

function applies(fixture, output) {
  if (usesNode(fixture) || (output === "exact" && hasCommonJS(fixture))) return false;
  return !settingFor(fixture.options.skip, output);
}

/** A browser runs an uncompiled module as it loads it, as a bundle does and Node does not. */
const optionsKeyOf = (output) => (output === "exact" ? "exact-browser" : output);

describe.each(["webpack", "webpack-production", "rspack", "vite", "vite-dev", "esbuild", "exact", "exact-vite"])(
  "%s",
  (output) => {
    const applicable = fixtures.filter((fixture) => applies(fixture, output));
    test.each(applicable.map((fixture) => [fixture.name, fixture]))("%s", async (_, fixture) => {
      const { entry, babel, warns, differs } = fixture.options;
      const key = optionsKeyOf(output);
      const expected = settingFor(differs, key) ?? readFileSync(join(fixture.directory, "expected.txt"), "utf8");
      const expectedLines = expected.trimEnd().split("\n");

      const site = await buildSite(projectOf(fixture), output, { entry, babel, imports });
      const { lines, warnings, errors } = await (await open(site)).printed(expectedLines.length);
      expect({ lines, errors }).toEqual({ lines: expectedLines, errors: [] });

      const warning = settingFor(warns, key);
      const said = [...site.warnings, ...warnings];
      if (warning) expect(said.join("\n")).toMatch(new RegExp(warning));
      else expect(said).toEqual([]);
    });
  },
);
