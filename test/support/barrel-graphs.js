// Random programs of barrels and modules with no effects, for comparing a build with the `barrels` option and one without.
import fc from "fast-check";

const LINES = ["named", "named", "renamed", "star", "star", "star", "namespace", "imported", "bare", "own", "shadow"];
const USES = ["later", "later", "later", "load", "direct", "direct load", "member"];

const parts = (kinds, maxLength) =>
  fc.array(fc.record({ kind: fc.constantFrom(...kinds), pick: fc.nat(999), other: fc.nat(999) }), { maxLength });

const graphs = fc.record({
  modules: fc.array(parts(USES, 2), { minLength: 3, maxLength: 6 }),
  barrels: fc.array(parts(LINES, 6), { minLength: 1, maxLength: 3 }),
  takes: fc.array(fc.nat(999), { minLength: 1, maxLength: 4 }),
});

const pickFrom = (list, pick) => list[pick % list.length];

/** A barrel re-exports modules and earlier barrels. It keeps `names` to what it exports without ambiguity. */
function barrelOf(index, lines, below) {
  const own = new Set();
  const starred = new Map();
  const text = lines.map(({ kind, pick, other }, position) => {
    const { file, names } = pickFrom(below, pick);
    const name = pickFrom(names.length > 0 ? names : ["none"], other);
    const fresh = `b${index}_${position}`;
    const from = `from "./${file}";`;
    const declare = (exported, code) => (own.has(exported) || name === "none" ? "" : (own.add(exported), code));
    switch (kind) {
      case "named":
        return declare(name, `export { ${name} } ${from}`);
      case "renamed":
        return declare(fresh, `export { ${name} as ${fresh} } ${from}`);
      case "namespace":
        return declare(fresh, `export * as ${fresh} ${from}`);
      case "imported":
        return declare(
          fresh,
          `import { ${name} as local${position} } ${from} export { local${position} as ${fresh} };`,
        );
      case "own":
        return declare(fresh, `export const ${fresh} = { id: "${fresh}" };`);
      case "shadow":
        return name === "default" ? "" : declare(name, `export const ${name} = { id: "${fresh}" };`);
      case "bare":
        return `import "./${file}";`;
      default:
        for (const each of names) if (each !== "default") starred.set(each, [...(starred.get(each) ?? []), file]);
        return `export * ${from}`;
    }
  });
  const unambiguous = [...starred].filter(([, files]) => new Set(files).size === 1).map(([name]) => name);
  return {
    file: `b${index}.js`,
    names: [...new Set([...own, ...unambiguous])],
    text: `${text.join("\n")}\nexport {};`,
  };
}

function moduleText(index, uses, modules, barrels) {
  const [imports, atLoad, later] = [[], [], []];
  uses.forEach(({ kind, pick, other }, position) => {
    const { file, names } = pickFrom(kind.startsWith("direct") ? modules : barrels, pick);
    if (names.length === 0) return;
    const name = pickFrom(names, other);
    const local = `used${position}`;
    imports.push(`import ${kind === "member" ? `* as ${local}` : `{ ${name} as ${local} }`} from "./${file}";`);
    (kind.endsWith("load") ? atLoad : later).push(kind === "member" ? `${local}.${name}.id` : `${local}.id`);
  });
  return `${imports.join("\n")}
    export let count${index} = { id: 0 };
    export const m${index} = { id: "m${index}[" + [${atLoad}] + "]", later: () => [${later}], bump() { count${index} = { id: count${index}.id + 1 }; } };
    export default { id: "default${index}" };`;
}

/** It takes a few names, and then compares each with what the whole barrel has. */
function startText({ file, names }, takes) {
  const taken = names.length > 0 ? takes.map((pick) => pickFrom(names, pick)) : [];
  const locals = taken.map((_, index) => `taken${index}`);
  return `
    import { ${taken.map((name, index) => `${name} as ${locals[index]}`)} } from "./${file}";
    const show = (value) => value.id ?? Object.keys(value).sort().join("+");
    const read = () => [${locals}];
    export async function describe() {
      const before = read().map((value) => show(value) + (value.later?.() ?? ""));
      const whole = await import("./${file}");
      const all = Object.keys(whole).sort();
      for (const name of all) whole[name].bump?.();
      const same = read().map((value, index) => value === whole[${JSON.stringify(taken)}[index]]);
      return JSON.stringify([before, read().map(show), same, all.map((name) => [name, show(whole[name])])]);
    }`;
}

/** The files of that many programs, and a main.js that prints a line for each. */
export function barrelPrograms({ seed, count }) {
  const files = {};
  const loads = fc.sample(graphs, { seed, numRuns: count }).map((graph, program) => {
    const modules = graph.modules.map((_, index) => ({
      file: `m${index}.js`,
      names: [`m${index}`, `count${index}`, "default"],
    }));
    const barrels = [];
    for (const lines of graph.barrels)
      barrels.push(barrelOf(barrels.length, lines, [...modules, ...barrels, ...barrels]));
    for (const { file, text } of barrels) files[`g${program}/${file}`] = text;
    graph.modules.forEach(
      (uses, index) => (files[`g${program}/m${index}.js`] = moduleText(index, uses, modules, barrels)),
    );
    files[`g${program}/start.js`] = startText(barrels.at(-1), graph.takes);
    return `() => import("./g${program}/start.js")`;
  });
  files["main.js"] = `
    (async () => {
      for (const load of [${loads}]) {
        try {
          console.log("start", await (await load()).describe());
        } catch (error) {
          console.log("fails:", error.message.split("\\n")[0]);
        }
      }
    })();
  `;
  return files;
}
