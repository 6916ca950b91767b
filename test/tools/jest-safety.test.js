// The options take nothing from a Jest suite, whether Babel's configuration has them or the Jest entry.
import { JEST_VERSIONS, jestProject, PRESETS } from "../support/tools/jest.js";

const OPTIONS = { defer: true, barrels: true };
const WAYS = {
  "the Babel line": (config) => ({
    "babel.config.json": JSON.stringify({ presets: PRESETS, plugins: [["@phase-imports/transform", OPTIONS]] }),
    "jest.config.json": JSON.stringify(config),
  }),
  "the Jest entry": (config) => ({
    "babel.config.json": JSON.stringify({ presets: PRESETS }),
    "jest.config.cjs": `module.exports = require("@phase-imports/babel-plugin-transform/jest")(${JSON.stringify(config)}, ${JSON.stringify(OPTIONS)});`,
  }),
};

const APP = {
  "client.js": 'globalThis.clients = (globalThis.clients ?? 0) + 1; export const client = { send: () => "real" };',
  "mail.js": 'import { client } from "./client.js"; export const mail = () => client.send();',
  "index.js": 'export * from "./mail.js";',
};
const STUBBED = 'import * as app from "./index.js"; import { client } from "./client.js"; client.send = () => "stub";';
const REACHES_STUB = 'expect(app.mail()).toBe("stub")';

describe.each(JEST_VERSIONS.flatMap((version) => Object.keys(WAYS).map((way) => [way, ...version])))(
  "%s, on Jest %s",
  (way, _, tools) => {
    const projectOf = (files, config = {}) => jestProject({ ...WAYS[way](config), ...files }, tools);

    test("a test reaches what it imported, whatever it does to the registry later", async () => {
      const log = await projectOf({
        ...APP,
        "fresh.js": "export const fresh = () => jest.resetModules();",
        "lazy.test.js": `import { mail } from "./index.js";
          test("it", () => expect([globalThis.clients, mail(), globalThis.clients]).toEqual([undefined, "real", 1]));`,
        "reset.test.js": `${STUBBED} beforeEach(() => { jest.resetModules(); }); test("it", () => ${REACHES_STUB});`,
        "helper.test.js": `${STUBBED} import { fresh } from "./fresh.js"; test("it", () => { fresh(); ${REACHES_STUB}; });`,
        "isolate.test.js": `${STUBBED} test("it", () => {
          let inner;
          jest.isolateModules(() => { ${REACHES_STUB}; inner = require("./index.js"); });
          expect(inner.mail()).toBe("real");
        });`,
        "late.test.js": `${STUBBED} test("it", () => { jest.mock("./client.js", () => ({})); ${REACHES_STUB}; });`,
        "dont.test.js": `import * as app from "./index.js"; jest.mock("./client.js", () => ({ client: { send: () => "stub" } }));
          test("it", () => { jest.dontMock("./client.js"); ${REACHES_STUB}; });`,
      }).passes(6);
      expect(log).not.toContain("Warning");
    });

    test("a module that calls a mock as it loads does so before the mocks are reset", () =>
      projectOf(
        {
          "sdk.js": "export const create = () => 0;",
          "client.js": 'import { create } from "./sdk.js"; export const client = create();',
          "mail.js": APP["mail.js"],
          "a.test.js": `import * as app from "./mail.js";
            jest.mock("./sdk.js", () => ({ create: jest.fn(() => ({ send: () => "stub" })) }));
            test("it", () => ${REACHES_STUB});`,
        },
        { resetMocks: true },
      ).passes(1));

    test("what a set-up file has loaded keeps the mocks of that time", () =>
      projectOf(
        {
          ...APP,
          "setup.js": 'import "./mail.js"; jest.mock("./client.js", () => ({ client: { send: () => "stub" } }));',
          "a.test.js": `import * as app from "./mail.js"; jest.unmock("./client.js"); test("it", () => ${REACHES_STUB});`,
        },
        { setupFilesAfterEnv: ["./setup.js"] },
      ).passes(1));

    test('with "resetModules", a test gets its stub, or the run says why not', async () => {
      const files = { ...APP, "a.test.js": `${STUBBED} test("it", () => ${REACHES_STUB});` };
      const { status, stderr } = await projectOf(files, { resetModules: true }).run(["--silent"]);
      const warnings = stderr.match(/PhaseImportsWarning.*/g);
      if (way === "the Jest entry") expect([status, warnings]).toEqual([0, [expect.stringContaining("do nothing")]]);
      else expect(warnings).toEqual([expect.stringMatching(/may miss a mock.*Jest entry/)]);
    });

    test("a helper's hooks are added before the tests, however Jest finds it, and after an edit too", async () => {
      const hook = (name) =>
        `beforeAll(async () => { await 0; (globalThis.hooks ??= []).push("${name}"); }); export const x = 1;`;
      const project = projectOf(
        {
          "support/by-folder.js": hook("folder"),
          "paths/by-path.js": hook("path"),
          "mapped.js": hook("mapper"),
          "original.js": "export const x = 1;",
          "plain.js": "export const x = 1;",
          "between.js": 'export * from "./plain.js";',
          "heavy.js": "globalThis.heavy = true; export const x = 1;",
          "helpers.js": `import * as a from "by-folder"; import * as b from "by-path"; import * as c from "./original.js";
            import * as d from "./between.js"; import * as e from "./heavy.js"; export const sum = () => a.x + b.x + c.x + d.x + e.x;`,
          "a.test.js": `import { sum } from "./helpers.js";
            test("it", () => { process.stdout.write(\`<\${hooks}>\`); expect([globalThis.heavy, sum()]).toEqual([undefined, 5]); });`,
        },
        {
          moduleDirectories: ["node_modules", "support"],
          modulePaths: ["paths"],
          moduleNameMapper: { "/original": "<rootDir>/mapped.js" },
        },
      );
      expect(await project.passes(1)).toContain("<folder,path,mapper>");
      project.write({ "plain.js": hook("later") });
      expect(await project.passes(1)).toContain("<folder,path,mapper,later>");
    });
  },
);

test("after ts-jest has made CommonJS, the Babel line says once that it does nothing", async () => {
  const log = await jestProject(
    {
      ...WAYS["the Babel line"]({ transform: { "\\.ts$": ["ts-jest", { babelConfig: true }] } }),
      "tsconfig.json": '{ "compilerOptions": { "isolatedModules": true, "module": "commonjs" } }',
      "lib.ts": "export const x = 1;",
      "a.test.ts": 'import { x } from "./lib"; test("it", () => expect(x).toBe(1));',
    },
    JEST_VERSIONS[1][1],
  ).passes(1);
  expect(log.match(/PhaseImportsWarning.*/g)).toEqual([expect.stringMatching(/do nothing.*ts-jest.*Jest entry/)]);
});
