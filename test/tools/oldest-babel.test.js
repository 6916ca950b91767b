import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadBabel, repositoryRoot, toolset } from "../support/harness/index.js";
import { checkFixture, fixturesFor } from "../support/fixtures.js";

const tools = toolset("babel-7.26");
const core = join(tools, "@babel/core");
const babel = loadBabel(core);

test("it is the oldest that the packages accept", () => {
  const { peerDependencies } = JSON.parse(readFileSync(join(repositoryRoot, "package.json"), "utf8"));
  expect(peerDependencies["@babel/core"]).toContain(`^${babel.version} `);
});

describe.each(["esm", "commonjs", "exact"])("as %s", (output) => {
  test.each(fixturesFor(output))("%s", (_, fixture) =>
    checkFixture(fixture, output, { tools, babel: { ...fixture.options.babel, core, cwd: join(tools, "..") } }),
  );
});

test.each(["@phase-imports/syntax", "@phase-imports/transform"])(
  "with %s, other plugins still see import() as a call",
  (plugin) => {
    const seen = [];
    const look = () => ({ visitor: { Import: ({ parent }) => void seen.push(parent.arguments[0].value) } });
    babel.transformSync('import("./a.js", {}); import.defer("./b.js");', {
      configFile: false,
      plugins: [look, plugin],
    });
    expect(seen).toContain("./a.js");
  },
);

test.each([
  'import.defer("./a.js", { with: {} }); import.source(import.defer(b));',
  'import /* a */ . // b\n source /* c */ ("./a.js");',
  'f("import.defer(a)", `import.source(${import.defer(b)})`, /import.defer(c)/); // import.source(d)',
  "a.import.defer(b); import(c); import.meta.source(d);",
])("its parser is made to read %j as the latest one does", (code) => {
  // Comments between `import` and the phase are lost.
  const shouldPrintComment = (text) => text.includes("import");
  const options = { configFile: false, plugins: ["@phase-imports/syntax"], shouldPrintComment };
  const phasesIn = (version) => {
    const phases = [];
    const { code: printed } = version.transformSync(code, {
      ...options,
      plugins: [...options.plugins, { visitor: { ImportExpression: ({ node }) => void phases.push(node.phase) } }],
    });
    return { phases, printed: printed.replace(/\s+/g, " ") };
  };
  expect(phasesIn(babel)).toEqual(phasesIn(loadBabel("@babel/core")));
});
