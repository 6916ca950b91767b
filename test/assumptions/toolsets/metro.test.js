// What the packages take for granted in Metro. No bundle here is built with their plugin.
import { bundle, printedBy } from "../../support/tools/metro.js";

/** Shows the app what a Babel plugin is told, and lists the place of each `asImport(require(…))`. */
const PROBE = `
  module.exports = ({ caller, types }) => {
    const name = caller((each) => each.name);
    return {
      visitor: {
        Identifier(path) {
          if (path.node.name === "CALLER") path.replaceWith(types.stringLiteral(name));
        },
        CallExpression({ node }, { file }) {
          if (node.callee.name !== "asImport") return;
          const { start, end } = node.arguments[0].loc;
          file.metadata.metro.unstable_importDeclarationLocs.add(start.line + "," + start.column + ":" + end.line + "," + end.column);
        },
      },
    };
  };
`;

const APP = {
  "probe.js": PROBE,
  "node_modules/dual/package.json": '{ "name": "dual", "exports": { "import": "./i.js", "require": "./r.js" } }',
  "node_modules/dual/i.js": 'exports.condition = "import";',
  "node_modules/dual/r.js": 'exports.condition = "require";',
  "lazy.js": "globalThis.hasRun = true;",
  "sub/other.js": 'exports.id = require.resolveWeak("../lazy.js");',
  "early.js": 'throw new Error("early");',
  "late.js": 'module.hot?.accept(); globalThis.lateRuns = (globalThis.lateRuns ?? 0) + 1; throw new Error("late");',
  "disposing.js":
    "module.hot?.accept(); module.hot?.dispose(() => (globalThis.isDisposed = true)); exports.hasHot = !!module.hot;",
  "main.js": `
    const asImport = (value) => value;
    const attempt = (action) => { try { return String(action()); } catch (error) { return "threw " + error.message; } };
    const facts = { caller: CALLER };
    facts.conditions = [asImport(require("dual")).condition, require("dual").condition];

    const load = () => require("./lazy.js");
    facts.hasRun = [!!globalThis.hasRun, (load(), globalThis.hasRun)];
    facts.ids = [require.resolveWeak("./lazy.js"), require("./sub/other.js").id, require.resolveWeak("./late.js")];
    facts.hasHot = require("./disposing.js").hasHot;
    facts.whileStarting = attempt(() => require("./early.js"));

    setTimeout(() => {
      const late = () => require("./late.js");
      facts.reported = [];
      ErrorUtils.reportFatalError = ({ message }) => facts.reported.push(message);
      facts.afterStart = [attempt(late), attempt(late), globalThis.lateRuns];
      if (module.hot) {
        // A hot update defines a module again, with a table of importers.
        const update = (id, factory) => __d(factory, id, [], "updated", { [id]: [] });
        update(require.resolveWeak("./late.js"), (...scope) => (scope[4].exports = "mended"));
        update(require.resolveWeak("./disposing.js"), () => {});
        facts.afterUpdate = [attempt(late), globalThis.isDisposed];
      }
      console.log(JSON.stringify(facts));
    });
  `,
};

describe.each([
  ["development", { dev: true }],
  ["production", { dev: false, transform: { inlineRequires: true } }],
])("in %s", (_, options) => {
  let facts;
  beforeAll(async () => {
    const { source, errors } = await bundle(APP, { ...options, plugins: ["./probe.js"] });
    expect(errors).toBe("");
    facts = JSON.parse(await printedBy(source));
  });

  test("hosts/metro.ts: Babel's caller is Metro", () => expect(facts.caller).toContain("metro"));

  test("hosts/metro.ts: a `require` at a place in unstable_importDeclarationLocs takes the import condition", () => {
    expect(facts.conditions).toEqual(["import", "require"]);
  });

  test("hosts/metro.ts: a `require` in a function runs its module when that is called", () => {
    expect(facts.hasRun).toEqual([false, true]);
  });

  test("hosts/metro.ts: resolveWeak gives a file one id, whoever asks", () => {
    const [lazy, again, other] = facts.ids;
    expect([typeof lazy, again, other === lazy]).toEqual(["number", lazy, false]);
  });

  test("hosts/metro.ts: a module's error is thrown during start-up, and later goes to ErrorUtils instead", () => {
    expect([facts.whileStarting, facts.afterStart[0], facts.reported[0]]).toEqual(["threw early", "undefined", "late"]);
  });

  test("hosts/metro.ts: a module that has failed is not run again, and its error is reported again", () => {
    expect([facts.afterStart[2], facts.reported]).toEqual([1, ["late", "late"]]);
  });

  test("hosts/metro.ts: only development has module.hot, where an update disposes and forgets an error", () => {
    expect([facts.hasHot, facts.afterUpdate]).toEqual(options.dev ? [true, ["mended", true]] : [false, undefined]);
  });
});

test("hosts/metro.ts: a computed import() fails the build, even behind a check", async () => {
  const { errors } = await bundle({ "main.js": "if (globalThis.never) import(globalThis.name);" }, { plugins: [] });
  expect(errors).toMatch(/Invalid call at line 1: import\(/);
});
