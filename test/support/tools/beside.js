import { createHash } from "node:crypto";
import { buildAndRun, createProject } from "../harness/index.js";
import { checkFixture, fixturesFor } from "../fixtures.js";
import { NEIGHBOURS, NODE_FLAGS, programFor, tools } from "./plugins.js";

const nameOf = (entry) => [entry].flat()[0];

/** A fixture's own preset wins over the same one of the tool's. */
function combine({ presets = [], plugins = [] }, own = {}) {
  const added = presets.filter((preset) => !own.presets?.some((each) => nameOf(each) === nameOf(preset)));
  return { ...own, presets: [...(own.presets ?? []), ...added], plugins };
}

const SEED = "beside";
/** One fixture in so many runs beside a neighbour, in one place. */
const STRIDE = process.env.BESIDE_ALL ? 1 : 5;

const rankOf = (text) => createHash("sha1").update(`${SEED} ${text}`).digest("hex");

/** Shuffles the fixtures, and deals them out in turn, so that each one runs beside several neighbours. */
function sampleOf(output, turn) {
  const shuffled = fixturesFor(output).sort(([a], [b]) => (rankOf(output + a) < rankOf(output + b) ? -1 : 1));
  return shuffled.filter((_, index) => (index + turn) % STRIDE === 0);
}

/** A fixture prints what it should beside each widely used preset and plugin, whichever comes first. */
export function runBesideOtherPlugins(output) {
  let turn = 0;
  describe.each(Object.entries(NEIGHBOURS))(`as ${output}, beside %s`, (_, neighbour) => {
    describe.each(["first", "last"])("with the plugin %s", (place) => {
      const options = (own) => ({ babel: { ...combine(neighbour, own), place }, nodeFlags: NODE_FLAGS });

      test("a program that uses both", async () => {
        const { files, expected } = programFor(neighbour);
        const result = await buildAndRun(createProject(files, { tools }), output, options());
        expect(result).toMatchObject({ stdout: expected, stderr: "", warnings: [] });
      });

      test.each(sampleOf(output, turn++).filter(([name]) => !neighbour.skip?.[name]))("%s", (_, fixture) =>
        checkFixture(fixture, output, { tools, ...options(fixture.options.babel) }),
      );
    });
  });
}
