// Under the `defer` option, a CommonJS module shows what it shows to the ordinary import.
import { printed } from "../support/programs.js";

const LIBRARIES = {
  "assigned exports": "exports.own = 1; exports.grow = () => { exports.late = 2; };",
  "an object": "module.exports = { own: 1, grow() { module.exports.late = 2; } };",
  "an instance": `
    class Library { own = 1; grow() { module.exports.late = 2; } get inherited() { return 3; } }
    module.exports = new Library();`,
  "a function": "module.exports = Object.assign(() => 4, { own: 1, grow() { module.exports.late = 2; } });",
};

const MAIN = `
  import * as library from "./library.cjs";
  import { own, late, grow } from "./library.cjs";
  const attempt = (action) => { try { return action(); } catch ({ name }) { return name; } };
  function show() {
    console.log("own" in library, "inherited" in library, "absent" in library, Object.keys(library).sort().join());
    console.log(own, [library][0].inherited, attempt(() => library()));
    grow();
    console.log(late, library.late);
  }
  show();
`;

describe.each(["webpack", "webpack-production", "rspack"])("%s", (output) => {
  describe.each(["{}", '{ "type": "module" }'])("in a package with %s", (manifest) => {
    test.each(Object.entries(LIBRARIES))("%s", async (_, library) => {
      const files = { "package.json": manifest, "main.js": MAIN, "library.cjs": library };
      expect(await printed(files, output, { babel: { plugin: { defer: true } } })).toBe(await printed(files, output));
    });
  });
});

test("an export that is added later is there for `in` and among the keys", async () => {
  const main = `
    import * as library from "./library.cjs";
    (() => (library.grow(), console.log("late" in library, Object.keys(library).sort().join())))();`;
  const files = { "package.json": "{}", "main.js": main, "library.cjs": LIBRARIES["an object"] };
  expect(await printed(files, "webpack", { babel: { plugin: { defer: true } } })).toBe("true default,grow,late,own\n");
});
