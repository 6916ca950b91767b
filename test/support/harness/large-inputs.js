// Programs that are large in one way each, to find what grows faster than its input.
import fc from "fast-check";

const range = (size) => Array.from({ length: size }, (_, index) => index);
const pick = (choices, size, seed) => fc.sample(fc.constantFrom(...choices), { seed, numRuns: size });
const LIBRARY = { "x/index.js": "export const one = 1;" };
const PHASE = 'import defer * as x from "./x/index.js";';

/** By name: the usual size, and the files for a size and a seed. Each main.js prints its size. */
export const LARGE_INPUTS = {
  "a template's holes": [
    20,
    (size) => ({
      "main.js": `const row = [1]; const text = \`${"<td>${row[0]}".repeat(size)}\`;
        export const load = () => import(text);
        console.log(new String(text).split("1").length - 1);`,
    }),
  ],
  "a chain of +": [
    30,
    (size, seed) => ({
      "main.js": `const a = "."; const name = "" + ${pick(["a", '"."', "`${a}`", "(a + '')"], size, seed).join(" + ")};
        export const load = () => import.defer(name); console.log(name.length);`,
    }),
  ],
  "a chain of constants": [
    300,
    (size) => ({
      "main.js": `const c0 = 0; ${range(size)
        .map((i) => `const c${i + 1} = c${i}; () => [import(c${i + 1}), new Worker(c${i + 1})];`)
        .join("\n")}
        console.log(c${size} + ${size});`,
    }),
  ],
  "deep nesting": [
    12,
    (size, seed) => {
      const wrappers = [
        (inner) => `(() => ${inner})()`,
        (inner) => `(x.one ? ${inner} : 0)`,
        (inner) => `[${inner}][0]`,
      ];
      const nested = pick(wrappers, size, seed).reduce((inner, wrap) => `one + ${wrap(inner)}`, "0");
      return {
        ...LIBRARY,
        "main.js": `${PHASE} import { one } from "./x/index.js"; (() => console.log(${nested}))();`,
      };
    },
  ],
  "comment banners": [
    300,
    (size, seed) => {
      const banner = pick(
        ["////////////////", "// import", "/* import */ /**/", "// import defer", "", "// import source x"],
        size,
        seed,
      ).join("\n");
      return {
        "x/index.js": `// import\n${banner}\nexport const one = 1;`,
        "main.js": `import ${banner}\n defer * as x from "./x/index.js";\n${banner}\nconsole.log(x.one * ${size});`,
      };
    },
  ],
  "imports of one file": [
    400,
    (size, seed) => {
      const forms = [
        (i) => [`{ one as n${i} }`, `n${i}`],
        (i) => [`* as n${i}`, `n${i}.one`],
        (i) => [`defer * as n${i}`, `n${i}.one`],
      ];
      const parts = pick(forms, size, seed).map((form, i) => form(i));
      const imports = parts.map(([binding], i) => `// Number ${i}.\nimport ${binding} from "./x/index.js";`);
      const uses = parts.map(([, use], i) => `function f${i}() { return ${use}; }\ntotal += f${i}();`);
      return { ...LIBRARY, "main.js": [...imports, "let total = 0;", ...uses, "console.log(total);"].join("\n") };
    },
  ],
  "names in one import": [
    400,
    (size) => ({
      "x/index.js": range(size)
        .map((i) => `export const n${i} = 1;`)
        .join("\n"),
      "main.js": `import { ${range(size).map((i) => `n${i}`)} } from "./x/index.js";
        (() => console.log([${range(size).map((i) => `n${i}`)}].reduce((sum, each) => sum + each)))();`,
    }),
  ],
  "import calls": [
    200,
    (size, seed) => {
      const calls = ['import.defer("./x/index.js")', "import(name)", "import.defer(`./x/${name}.js`)", "import(fixed)"];
      const functions = pick(calls, size, seed).map((call) => `all.push((name) => ${call});`);
      return {
        ...LIBRARY,
        "main.js": ['const all = [], fixed = "./x/index.js";', ...functions, "console.log(all.length);"].join("\n"),
      };
    },
  ],
  "modules in a cycle": [
    100,
    (size) => ({
      ...Object.fromEntries(
        range(size).map((i) => [
          `m${i}/index.js`,
          `import { one as next } from "../m${(i + 1) % size}/index.js"; export const one = 1, later = () => next;`,
        ]),
      ),
      "main.js": `${range(size)
        .map((i) => `import { one as n${i} } from "./m${i}/index.js";`)
        .join("\n")}
        (() => console.log([${range(size).map((i) => `n${i}`)}].length))();`,
    }),
  ],
};

export function largeInput(name, scale = 1, seed = 1) {
  const [usual, filesFor] = LARGE_INPUTS[name];
  return { size: usual * scale, files: filesFor(usual * scale, seed) };
}
