// Random programs with no effects that mix cycles, barrels, CommonJS and TypeScript. A seed and a number give one program.

/** Lines of a file, each as often as it should be chosen. `useOf` and `reexportOf` say what they become. */
const USES = ["later", "later", "later", "later", "member", "load", "early call", "own call", "bare"];
const REEXPORTS = ["star", "star", "star", "named", "named", "renamed", "imported", "namespace"];
const TYPESCRIPT = ["inline type", "inline type", "type and value", "only as a type", "enum", "parameter property"];

/** Mulberry32. */
function createRandom(seed, number) {
  let state = Math.imul(seed, 0x9e3779b1) ^ Math.imul(number + 1, 0x85ebca6b);
  const below = (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % limit;
  };
  const shuffled = (list) =>
    list
      .map((each) => [below(1e6), each])
      .sort(([left], [right]) => left - right)
      .map(([, each]) => each);
  return { below, shuffled, oneIn: (count) => below(count) === 0, pick: (list) => list[below(list.length || 1)] };
}

/** Shapes that work in one order only, and that chance alone seldom makes. */
function plantCycle({ pick, oneIn, shuffled }, start, modules, barrels, isTypeScript) {
  const [first, second, third, sibling] = shuffled(modules);
  if (!third) return;
  const link = (from, kind, target, wanted) => {
    const barrel = oneIn(4) && kind !== "inline type" && pick(barrels);
    if (barrel) barrel.lines.push({ kind: pick(["star", "named"]), target, wanted: wanted + target.index });
    from.lines.push({ kind, target: barrel || target, wanted: wanted + target.index });
  };
  for (const each of [start, first, second, third, sibling]) each?.lines.splice(oneIn(4) ? 1 : 0);
  const earlier = sibling && oneIn(2) ? sibling : start;
  if (earlier === sibling) link(start, pick(["bare", "load", "later"]), sibling, "v");
  if (oneIn(2)) {
    // A hoisted function is called before its file's last import has had its turn.
    link(earlier, "later", third, "v");
    link(first, pick(["bare", "later", "load"]), second, "v");
    link(first, pick(["later", "load"]), third, "v");
    link(second, "early call", first, "f");
  } else {
    // The cycle has to be entered at the module that reads the other as it loads.
    link(earlier, "later", second, "v");
    link(first, isTypeScript ? "inline type" : pick(["later", "bare"]), second, "v");
    link(second, "load", first, "v");
  }
  link(start, pick(["load", "later", "bare"]), first, "v");
}

function plantSameName({ shuffled }, start, nodes) {
  const [barrel] = nodes.filter(({ role }) => role === "barrel");
  if (!barrel) return;
  for (const target of shuffled(nodes.filter(({ role }) => role !== "barrel")).slice(0, 2)) {
    target.own = [...new Set([...target.own, "same"])];
    barrel.lines.push({ kind: "star", target });
  }
  start.lines.push({ kind: "later", target: barrel });
}

function createGraph(random, isTypeScript) {
  const { below, pick, oneIn } = random;
  const nodes = Array.from({ length: 3 + below(4) }, (_, index) => {
    const role = index === 0 ? "module" : pick(["module", "module", "module", "module", "barrel", "barrel", "leaf"]);
    const hasCode = role !== "barrel" || oneIn(4);
    const own = hasCode ? [`v${index}`, `f${index}`, ...(oneIn(3) ? ["same"] : [])] : [];
    return { name: `m${index}`, index, role, own, lines: [] };
  });
  const start = { name: "start", index: "", role: "module", own: ["v", "f"], lines: [] };
  const uses = isTypeScript ? [...USES, ...TYPESCRIPT] : USES;
  // Most imports of most graphs lead downwards, or few programs would work.
  const upwards = pick([1, 3, 8]);
  for (const node of [start, ...nodes].filter(({ role }) => role !== "leaf")) {
    const isBarrel = node.role === "barrel";
    for (let count = isBarrel || node === start ? 2 + below(3) : below(4); count > 0; count--) {
      const isReexport = isBarrel ? !oneIn(8) : oneIn(8);
      const target = pick(isReexport || oneIn(upwards) || node === start ? nodes : nodes.slice(0, node.index));
      const kind = isReexport ? pick(REEXPORTS) : node.own.length > 0 ? pick(uses) : "bare";
      if (target) node.lines.push({ kind, target });
    }
  }
  if (oneIn(8)) plantSameName(random, start, nodes);
  const having = (role) => nodes.filter((node) => node.role === role);
  if (oneIn(3)) plantCycle(random, start, having("module"), having("barrel"), isTypeScript);
  return [start, ...nodes];
}

const starsOf = (node) => node.lines.filter(({ kind }) => kind === "star").map(({ target }) => target);

/** What a name may stand for, as ResolveExport finds it: a node for a namespace, else the name and its file. */
function bindingsOf(node, name, seen = new Set()) {
  const key = `${name} ${node.name}`;
  if (seen.has(key)) return [];
  seen.add(key);
  if (node.own.includes(name)) return [key];
  const line = node.lines.find(({ exported }) => exported === name);
  if (line) return line.kind === "namespace" ? [line.target] : bindingsOf(line.target, line.imported, seen);
  return [...new Set(starsOf(node).flatMap((each) => bindingsOf(each, name, seen)))];
}

function reachable(root, next) {
  const reached = new Set([root]);
  for (const node of reached) for (const each of next(node)) reached.add(each);
  return [...reached];
}

function namesOf(root, allowsAmbiguous) {
  const names = reachable(root, starsOf).flatMap(({ own, lines }) => [
    ...own,
    ...lines.flatMap(({ exported }) => exported ?? []),
  ]);
  return [...new Set(names)].filter((name) => {
    const { length } = bindingsOf(root, name);
    return length === 1 || (length > 1 && allowsAmbiguous);
  });
}

/** Gives each re-export its names, and drops those that would not link, since one would fail the build of all. */
function nameReexports({ pick }, nodes, { isLoose, isBundled, hasNoStarCycle }) {
  const closesCycle = (node, { kind, target }) => kind === "star" && reachable(target, starsOf).includes(node);
  if (hasNoStarCycle) for (const node of nodes) node.lines = node.lines.filter((line) => !closesCycle(node, line));
  const reexported = ({ lines }) => lines.filter(({ kind }) => REEXPORTS.includes(kind)).map(({ target }) => target);
  for (const node of nodes)
    node.lines.forEach((line, position) => {
      const { kind, target, wanted } = line;
      if (kind === "star" || !REEXPORTS.includes(kind)) return;
      line.imported = wanted ?? pick(namesOf(target, isLoose));
      // Bundlers refuse a name that leads back to itself, even where an `export *` has it too.
      const isTaken =
        node.own.includes(line.imported) ||
        node.lines.some(({ exported }) => exported === line.imported) ||
        (isBundled && reachable(target, reexported).includes(node));
      line.exported = kind === "named" && line.imported && !isTaken ? line.imported : `r${node.index}_${position}`;
    });
  const links = ({ kind, exported, imported, target }) =>
    !exported || kind === "namespace" || namesOf(target, isLoose).includes(imported);
  for (let node; (node = nodes.find(({ lines }) => !lines.every(links)));) node.lines = node.lines.filter(links);
}

/** An expression that gives a string, and throws if the binding has no value yet. */
function readOf(random, code, node, name, depth, hops = 2) {
  const [binding] = bindingsOf(node, name);
  if (typeof binding === "string") return binding.startsWith("f") ? `${code}(${depth})` : `${code}.id`;
  const member = hops > 0 && random.pick(namesOf(binding, true));
  return member ? readOf(random, `${code}.${member}`, binding, member, depth, hops - 1) : `typeof ${code}.absent`;
}

function reexportOf({ kind, imported, exported }, from, local) {
  if (kind === "star") return `export * ${from}`;
  if (kind === "namespace") return `export * as ${exported} ${from}`;
  if (kind === "imported") return `import { ${imported} as ${local} } ${from} export { ${local} as ${exported} };`;
  return `export { ${imported} as ${exported} } ${from}`;
}

/** The import, and what the file reads `later` in its function or `atLoad`. */
function useOf(random, node, { kind, target, wanted }, from, local, { isLoose }) {
  const names = namesOf(target, isLoose || kind === "member");
  const ambiguous = names.find((each) => bindingsOf(target, each).length > 1);
  const name = names.includes(wanted) ? wanted : (ambiguous ?? random.pick(names));
  const read = (depth, code = local) => readOf(random, code, target, name, depth);
  const hasType = target.role !== "leaf";
  if (kind === "inline type" && hasType) return { code: `import { type T as ${local} } ${from}` };
  if (kind === "bare" || !name) return { code: from.replace("from", "import") };
  const type = kind === "type and value" && hasType ? `type T as ${local}Type, ` : "";
  const code = `import { ${type}${name} as ${local} } ${from}`;
  switch (kind) {
    case "member":
      return { code: `import * as ${local} ${from}`, later: read("depth - 1", `${local}.${name}`) };
    case "load":
      return { code, atLoad: read(0), later: read(0) };
    case "early call":
      return { code, atLoad: read(1) };
    case "own call":
      return { code, later: read("depth - 1"), atLoad: `f${node.index}(1)` };
    case "only as a type":
      return { code: `${code} type Of${local} = typeof ${local};` };
    case "enum":
      return { code, later: `${read(0)} + (() => { enum ${local} { id = 7 } return ${local}.id; })()` };
    case "parameter property": {
      const made = `new (class { constructor(public ${local}: string) { this.${local} += ${local}; } })("p")`;
      return { code, later: `${read(0)} + ${made}.${local}` };
    }
    default:
      return { code, later: read("depth - 1") };
  }
}

function textOf(random, node, fileOf, traits) {
  const { index, own, lines, name } = node;
  if (fileOf(node).endsWith(".cjs"))
    return own.map(
      (each) => `exports.${each} = ${each[0] === "f" ? `() => "${each}"` : `{ id: "${each} of ${name}" }`};`,
    );
  const parts = lines.map((line, position) => {
    const from = `from "./${fileOf(line.target)}";`;
    const local = `i${position}`;
    return REEXPORTS.includes(line.kind)
      ? { code: reexportOf(line, from, local) }
      : useOf(random, node, line, from, local, traits);
  });
  const all = (field) => parts.flatMap((part) => part[field] ?? []);
  const declarations = {
    [`f${index}`]: `export function f${index}(depth) { return depth ? "f${index}(" + [${all("later")}] + ")" : "f${index}"; }`,
    [`v${index}`]: `export const v${index} = { id: "v${index}[" + [${all("atLoad")}] + "]" };`,
    same: `export const same = { id: "same of ${name}" };`,
  };
  const probes = random.shuffled(["v.id", ...all("later")]).map((each) => `(depth) => ${each}`);
  return [
    ...all("code"),
    ...own.map((each) => declarations[each]),
    name === "start" ? `export const probes = [${probes.join(", ")}];` : "",
    traits.isTypeScript ? "export type T = string;" : "export {};",
  ];
}

/**
 * The files of one program. Its start file exports `probes`, which are functions that each give a string.
 *
 * @param traits `isLoose` lets it import an ambiguous name, `isBundled` keeps to what bundlers link, `hasNoCommonJS`
 * makes ES modules of the leaves, `hasNoStarCycle` leaves out cycles of `export *`, and
 * `renamesTypeScript` has it import `x.ts` as `x.js`.
 */
export function mixedProgram(seed, number, traits) {
  const random = createRandom(seed, number);
  const language = random.pick(["js", "js", "js", "js", "ts", "verbatim"]);
  const isTypeScript = language !== "js";
  const nodes = createGraph(random, isTypeScript);
  nameReexports(random, nodes, traits);
  const fileOf = ({ name, role }) =>
    `${name}.${role === "leaf" && !traits.hasNoCommonJS ? "cjs" : isTypeScript ? "ts" : "js"}`;
  const importedAs = (node) => (traits.renamesTypeScript ? fileOf(node).replace(/ts$/, "js") : fileOf(node));
  const files = Object.fromEntries(
    reachable(nodes[0], ({ lines }) => lines.map(({ target }) => target)).map((node) => [
      fileOf(node),
      `${textOf(random, node, importedAs, { ...traits, isTypeScript })
        .filter(Boolean)
        .join("\n")}\n`,
    ]),
  );
  if (language === "verbatim") files["tsconfig.json"] = '{ "compilerOptions": { "verbatimModuleSyntax": true } }';
  return { folder: `g${number}-${language}`, start: importedAs(nodes[0]), files };
}
