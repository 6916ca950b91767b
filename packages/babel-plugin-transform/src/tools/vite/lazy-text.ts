// The last change to each module that Vite serves, once something is deferred. A lazy module runs as it is loaded,
// unless its importer has told the runtime to hold it: for good, or to run it and those below it in their order.
import { isBuiltin } from "node:module";
import { relative } from "node:path";
import MagicString from "magic-string";
import type { DevEnvironment, Rolldown } from "vite";
import { lex } from "../../syntax/parse.js";
import { quote } from "../../specifiers.js";
import {
  BY_OPTION_COMMENT,
  GENERATED_ID,
  isFacade,
  isVitest,
  OWN_ID,
  ownKey,
  SIGNAL_ID,
  usesRunner,
  VIRTUAL_ID,
} from "./ids.js";
import type { LazyModules } from "./lazy-modules.js";
import { canWrap, STEPS, wrapStatements } from "./wrap.js";

const RUNTIME = "__phase_lazy";

/** Without what Vite adds on the way to the browser. */
function plainURL(url: string): string {
  const [path = "", query = ""] = url
    .replace(/^\/@id\//, "")
    .replace("__x00__", "\0")
    .split("?");
  return [path, ...query.split("&").filter((part) => !/^(import|t=\d+|v=\w+|)$/.test(part))].join("&");
}

const baseOf = (environment: DevEnvironment): string => (usesRunner(environment) ? "/" : environment.config.base);
const urlOf = (environment: DevEnvironment, id: string): string =>
  quote(`${baseOf(environment)}@id/${id.replace("\0", "__x00__")}`);
const importRuntime = (environment: DevEnvironment): string =>
  `import * as ${RUNTIME} from ${urlOf(environment, `${OWN_ID}v3/vite`)};`;

function importSignal(environment: DevEnvironment, signal: "hold" | "run", specifier: string): string {
  return `import ${urlOf(environment, `${SIGNAL_ID}${signal}/${Buffer.from(specifier).toString("base64url")}`)};`;
}

function runAll(environment: DevEnvironment, dependencies: string[]): string {
  const list = `[${dependencies.join(", ")}]`;
  return usesRunner(environment)
    ? `${list}.forEach(${RUNTIME}.runImported);`
    : `${RUNTIME}.runAll(import.meta.url, ${list});`;
}

/** The URL in it is final, so Vite's analysis must not see it. */
function signalText(environment: DevEnvironment, id: string): string {
  const [signal, encoded = ""] = id.slice(SIGNAL_ID.length).split(/[/?]/);
  const specifier = quote(Buffer.from(encoded, "base64url").toString());
  if (signal === "hold") return `${importRuntime(environment)} ${RUNTIME}.hold(${specifier});`;
  // A browser would take a URL from before an edit for another module.
  const target = usesRunner(environment) ? `import * as target from ${specifier};` : `const target = ${specifier};`;
  return `${importRuntime(environment)} ${target} ${RUNTIME}.release(${specifier}); ${runAll(environment, ["target"])}`;
}

export function serve(
  modules: LazyModules,
  context: Rolldown.PluginContext,
  code: string,
  id: string,
): Rolldown.TransformResult {
  const { environment } = modules;
  if (id.startsWith(SIGNAL_ID)) return signalText(environment, id);
  const isRunner = usesRunner(environment);
  const program = modules.isLazy(id) ? context.parse(code) : undefined;
  const isLazy = program !== undefined && canWrap(program, code);
  const module = environment.moduleGraph.getModuleById(id);
  const ids = new Map([...(module?.importedModules ?? [])].map((each) => [plainURL(each.url), each.id]));
  const base = baseOf(environment);
  const text = new MagicString(code);
  const dependencies: string[] = [];
  const first: string[] = [];
  let hasCalls = false;

  for (const entry of lex(code)?.[0] ?? []) {
    if (entry.type === "import-meta") continue;
    const specifier = entry.type === "dynamic" && entry.glob ? undefined : entry.specifier;
    const target = specifier && ids.get(plainURL(specifier.slice(specifier.startsWith(base) ? base.length - 1 : 0)));
    if (entry.type === "dynamic") {
      // What is not lazy yet may become so before the call is made.
      if (specifier !== undefined && !(target && modules.canBeLazy(target))) continue;
      hasCalls = true;
      // The runner's namespace tells which module it is. In a browser it takes the specifier.
      // One that is written out stays so, for Vite to renew after an edit.
      const written = specifier === undefined ? "" : `, ${quote(specifier)}`;
      if (!isRunner && !written) text.appendRight(entry.start, `${RUNTIME}.note(`).appendLeft(entry.end, ")");
      const run = isRunner ? "runImported" : `runNoted(import.meta.url${written})`;
      text.appendLeft(entry.importEnd, `.then(${RUNTIME}.${run})`);
    } else if (target && isFacade(target)) {
      const token = `${id} ${specifier}`.slice(-200);
      text.appendRight(entry.importStart, importSignal(environment, "hold", token));
      first.push(`${RUNTIME}.release(${quote(token)});`);
    } else if (specifier && target && target !== id && modules.canBeLazy(target)) {
      if (isLazy) modules.makeLazy(target);
      if (!modules.isLazy(target, id)) continue;
      if (!isLazy) text.appendRight(entry.importStart, importSignal(environment, "hold", specifier));
      if (!isLazy) text.appendLeft(entry.importEnd, `;${importSignal(environment, "run", specifier)}`);
      if (isRunner) text.append(`\nimport * as __phase_${dependencies.length} from ${quote(specifier)};`);
      dependencies.push(isRunner ? `__phase_${dependencies.length}` : quote(specifier));
    } else if (isFacade(id) && !code.includes(BY_OPTION_COMMENT)) {
      warnIfEager(modules, id, entry.specifier, target);
    }
  }

  // Coverage counts no code that is on a line of its own.
  const lineBreak = isRunner ? "\n" : "";
  if (isLazy) {
    const declarations = wrapStatements(text, program, lineBreak);
    const definition = `${ownKey(environment)}, () => [${dependencies.join(", ")}], ${STEPS}`;
    const define = isRunner
      ? `defineInRunner(${definition}, ${!isFacade(id)})`
      : `define(${definition}, ${module?.isSelfAccepting ? "import.meta.hot" : "undefined"})`;
    text.append(`\n;${declarations} ${RUNTIME}.${define};`);
  } else if (dependencies.length > 0) {
    // A hot update runs this module again, but not the signal modules, which the browser has cached.
    first.push(runAll(environment, dependencies));
  }
  if (isLazy || hasCalls || first.length > 0) {
    const start = code.startsWith("#!") ? code.indexOf("\n") + 1 : 0;
    // A hashbang may be all that a file has.
    if (start === 0 && code.startsWith("#!")) text.remove(0, code.length);
    text.prependLeft(start, importRuntime(environment) + first.join("") + lineBreak);
  }
  if (!text.hasChanged()) return null;
  const map = modules.isPreBundled(id) ? null : text.generateMap({ hires: "boundary" });
  return { code: text.toString(), map: map as Rolldown.SourceMapInput };
}

/** Vite has made a URL of each specifier, unless it leaves the module to Node. Under Vitest, serve.ts says that. */
function warnIfEager({ warned, environment }: LazyModules, facade: string, url: string, id?: string | null): void {
  const isVirtual = !!id && VIRTUAL_ID.test(id) && !id.startsWith(OWN_ID);
  if (warned.has(url) || (!isVirtual && (url.startsWith("/") || isBuiltin(url) || isVitest()))) return;
  warned.add(url);
  const importer = relative(environment.config.root, facade.replace(GENERATED_ID, ""));
  const reason = isVirtual
    ? "the development server cannot put off a virtual module. The build does, or use import()"
    : "Vite leaves that package to Node. To defer it, add it to ssr.noExternal";
  const name = isVirtual ? id.replace("\0", "") : url;
  environment.logger.warn(`The deferred import "${name}" in ${importer} is evaluated at start-up: ${reason}.`);
}
