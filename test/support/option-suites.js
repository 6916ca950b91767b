// What the `defer` option promises in every output. npm test has some outputs, and test:tools the rest.
import { COMPARED_OUTPUTS, compareOptions } from "./harness/index.js";
import { mixedProgram } from "./mixed-graphs.js";
import { optionPrograms, ORDER_MATTERS, workingLines } from "./option-graphs.js";
import { lines, printed } from "./programs.js";

export const WITH_OPTION = { babel: { plugin: { defer: true } } };

/** What these cannot import with an ordinary import either. */
const BEYOND_THE_HOST = { rspack: "__proto__", "vite-runner": "then" };
const ALL_NAMES = [
  "constructor",
  "__proto__",
  "then",
  "toString",
  "hasOwnProperty",
  "prototype",
  "name",
  "exports",
  "class",
  "a b",
];

/** widget.js runs before page.js, and calls its hoisted function. */
export const CALLED_EARLY = {
  "main.js": 'import "./theme.js"; import { shown } from "./index.js"; console.log(shown);',
  "theme.js": 'export const color = { name: "red" };',
  "index.js": 'export * from "./widget.js"; export * from "./page.js";',
  "widget.js": 'import { tint } from "./index.js"; export const shown = tint();',
  "page.js": 'import "./index.js"; import { color } from "./theme.js"; export function tint() { return color.name; }',
};

/** A sample of what `npm run graphs` compares. KEEP_PROJECTS=1 keeps the folders that a failure names. */
export function testMixedGraphsIn(outputs, count = 60) {
  test.each(outputs)("no option changes what random mixed graphs give as %s", async (output) => {
    const { traits } = COMPARED_OUTPUTS[output];
    const programs = Array.from({ length: count }, (_, number) => mixedProgram(1, number, traits));
    const { working, differences } = await compareOptions(output, programs);
    expect(working).toBeGreaterThan(count / 3);
    expect(differences).toEqual([]);
  });
}

export function describeOptionIn(outputs) {
  describe.each(outputs)("with the option, as %s", (output) => {
    const NAMES = ALL_NAMES.filter((name) => name !== BEYOND_THE_HOST[output]);

    test("random graphs give what they give without it", async () => {
      const files = optionPrograms({ kinds: ORDER_MATTERS, seed: 17, count: 40 });
      const [plain, deferred] = await workingLines(
        files,
        await printed(files, output),
        await printed(files, output, WITH_OPTION),
      );
      expect(plain.length).toBeGreaterThan(15);
      expect(deferred).toEqual(plain);
    });

    const CYCLE = {
      "main.js": 'import "./user.js"; import { shown } from "./page.js"; console.log(shown);',
      "user.js": 'import { color } from "./theme.js"; export const paint = () => color.name;',
      "theme.js": 'export const color = { name: "red" };',
      "widget.js": 'import { tint } from "./page.js"; export const shown = tint();',
    };
    const PAGE = 'export { shown } from "./widget.js"; export function tint() { return color.name; }';

    // In CommonJS, and in webpack's and rspack's development builds, these fail without the option too.
    if (!/commonjs|pack/.test(output)) {
      test("a cycle gets what another file had imported for it", async () => {
        const page = `${PAGE} import { color } from "./theme.js"; export const first = color;`;
        expect(await printed({ ...CYCLE, "page.js": page }, output, WITH_OPTION)).toBe(lines("red"));
      });

      test("and what it reads through a member that has not started", async () => {
        const files = {
          ...CYCLE,
          "main.js": `${CYCLE["user.js"]} import { shown } from "./page.js"; console.log(shown);`,
          "page.js": `${PAGE} import { color } from "./index.js";`,
          "index.js": 'export * from "./page.js"; export { color } from "./theme.js";',
        };
        expect(await printed(files, output, WITH_OPTION)).toBe(lines("red"));
      });

      test("a cycle may call into a member that has not started", async () => {
        expect(await printed(CALLED_EARLY, output, WITH_OPTION)).toBe(lines("red"));
      });
    }

    test("a module that reads its own re-export as it loads keeps its turn", async () => {
      const files = {
        "main.js":
          'import { copy } from "./outer.js"; export { value } from "./inner.js"; console.log((() => copy)());',
        "outer.js":
          'export { value } from "./inner.js"; import { value as own } from "./outer.js"; export const copy = own.id;',
        "inner.js": 'import "./outer.js"; export const value = { id: 1 };',
      };
      expect(await printed(files, output, WITH_OPTION)).toBe(lines(1));
    });

    test("a cycle is still entered by the module that makes it work", async () => {
      const files = {
        "main.js":
          'import { make } from "./factory.js"; import { Base } from "./base.js"; console.log(Base.name, (() => make().kind)());',
        "factory.js": 'import { Child } from "./child.js"; export const make = () => new Child();',
        "child.js": 'import { Base } from "./base.js"; export class Child extends Base {}',
        "base.js":
          'import { Child } from "./child.js"; export class Base { static name = "Base"; kind = this instanceof Child; }',
      };
      expect(await printed(files, output, WITH_OPTION)).toBe(lines("Base true"));
    });

    test.each([
      ["by name", NAMES.map((name, index) => `"${name}" as n${index}`).join(), NAMES.map((_, index) => `n${index}()`)],
      ["by namespace", undefined, NAMES.map((name) => `all["${name}"]()`)],
    ])("any export can be taken %s", async (_, specifiers, reads) => {
      const files = {
        "main.js": `import ${specifiers ? `{ ${specifiers} }` : "* as all"} from "./names.js";
          console.log("main"); (() => console.log([${reads}].join()))();`,
        "names.js": `console.log("names"); ${NAMES.map((name, index) => `const v${index} = () => ${index}; export { v${index} as "${name}" };`).join("\n")}`,
      };
      expect(await printed(files, output, WITH_OPTION)).toBe(
        lines("main", "names", NAMES.map((_, index) => index).join()),
      );
    });

    test("a direct eval sees a written deferred import", async () => {
      const files = {
        "main.js":
          'import defer * as maths from "./maths.js"; console.log("main"); console.log(eval("maths.double(21)"));',
        "maths.js": 'console.log("maths"); export const double = (x) => x * 2;',
      };
      expect(await printed(files, output, WITH_OPTION)).toBe(lines("main", "maths", 42));
    });
  });
}
