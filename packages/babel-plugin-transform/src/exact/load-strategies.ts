import { isBuiltin } from "node:module";
import { extname } from "node:path";
import type { StaticRequest } from "../syntax/requests.js";
import { assertTypeMatches, exactTypeOf, kindOf, warningOfMismatch } from "../plan/module-types.js";
import { importNode, writtenType, type ImportCall } from "../syntax/import-calls.js";
import { uniqueName } from "../babel/names.js";
import { isConstant, isUndeclaredName, patternOf } from "../syntax/string-patterns.js";
import { arrow, declare, importMeta, importNamespace, member, object, typeOptions, type Value } from "../babel/ast.js";
import { importsBack } from "../scan/chains.js";
import type { GraphNode } from "../scan/nodes.js";
import { summaryAt } from "../scan/summaries.js";
import { reportWarnings } from "../plan/report.js";
import { declaredFormat, packageOf } from "../scan/packages.js";
import {
  installedPackageOf,
  isRelative,
  kindOfPath,
  stemOf,
  withoutQuery,
  type ModuleKind,
  type Phase,
} from "../specifiers.js";
import { TracerHints } from "../babel/tracer-hints.js";
import type { SourceFile } from "../babel/source-file.js";
import type { IsEntry } from "./entries.js";
import { getOrCreate } from "../memo.js";
import t = require("@babel/types");

type LoadStrategy = Record<string, Value>;
type Specifier = t.StringLiteral | t.TemplateLiteral;

/** What the compiler can tell of a request's target. The runtime checks for itself. */
export interface Target {
  file: string | undefined;
  kind: ModuleKind | "builtin" | undefined;
  /** It will be a record too. */
  compiled: boolean;
  isEntry: boolean;
}

export function isCompiledWith(importer: string, specifier: string, file: string): boolean {
  if (kindOfPath(file) !== "javascript" || installedPackageOf(file) !== installedPackageOf(importer)) return false;
  if (!isRelative(specifier) && packageOf(file)?.directory !== packageOf(importer)?.directory) return false;
  const outline = summaryAt(file)?.outline;
  const declared = declaredFormat(file);
  return !!outline?.hasModuleSyntax || (declared ? declared === "module" : !outline?.mentionsCommonJS);
}

export function targetOf({ filename = "", host }: SourceFile, isEntry: IsEntry, specifier: string): Target {
  if (isBuiltin(specifier)) return { file: undefined, kind: "builtin", compiled: false, isEntry: false };
  const file = host.resolve(specifier);
  const kind = kindOf(host, specifier);
  const compiled = file
    ? isCompiledWith(filename, specifier, file)
    : isRelative(specifier) && kind === "javascript" && !specifier.endsWith(".cjs");
  return { file, kind, compiled, isEntry: compiled && !!file && isEntry(file) };
}

/** Decides how the host reaches each module that a file names, and collects the static imports that takes. */
export class LoadStrategies {
  readonly imports: t.Statement[] = [];
  readonly locators: t.Statement[] = [];
  /** What no load strategy names in a way that a file tracer follows. */
  readonly tracerHints: TracerHints;
  /** Something is resolved at run time. */
  resolvesAtRunTime = false;
  announcesEntry = false;
  readonly #namespaces = new Map<string, string>();

  constructor(
    readonly sourceFile: SourceFile,
    private readonly isEntry: IsEntry,
  ) {
    this.tracerHints = new TracerHints(sourceFile);
  }

  get isForBundler(): boolean {
    return !!this.sourceFile.baseOutput.isBundler;
  }

  targetOf(specifier: string): Target {
    return targetOf(this.sourceFile, this.isEntry, specifier);
  }

  /**
   * A static import runs an uncompiled module before any compiled one. So where the output may
   * run on Node, which can evaluate it in its turn, such a module is only named in an `import()`.
   */
  #staysStatic({ specifier, type }: StaticRequest, { file, kind, compiled }: Target): boolean {
    if (compiled || this.isForBundler || kind === "builtin") return true;
    if (type === "any") return kind === "json" && file !== undefined;
    const isAsset =
      kind === undefined && extname(file ?? (isRelative(specifier) ? withoutQuery(specifier) : "")) !== "";
    return type !== undefined || kind === "json" || kind === "wasm" || isAsset;
  }

  forRequest(request: StaticRequest): LoadStrategy {
    const { sourceFile } = this;
    const { node, specifier, phase, type } = request;
    assertTypeMatches(sourceFile.host, request, sourceFile.buildError);
    const target = this.targetOf(specifier);
    if (phase === "source" || !this.#staysStatic(request, target))
      return this.#onDemand(t.stringLiteral(specifier), phase, type, target);

    const outsideCycles =
      target.compiled &&
      target.file !== undefined &&
      (target.isEntry || !this.isForBundler) &&
      !importsBack(sourceFile.host.explore(specifier) as GraphNode, sourceFile.filename as string, true);
    const announced = target.isEntry && outsideCycles;
    this.announcesEntry ||= announced;
    this.resolvesAtRunTime ||= target.isEntry;
    const warning = phase === "defer" && this.#whyNotDeferred(specifier, target, announced);
    if (warning) sourceFile.warn(node, warning);
    const namespace = t.identifier(this.#namespaceFor(specifier, exactTypeOf(sourceFile.host, specifier, type)));
    // In a cycle, a bundler's stand-in for the namespace may not exist yet. Elsewhere a closure would only cost load time.
    const module = outsideCycles && !target.isEntry ? namespace : arrow(namespace);
    return { module, ...this.#describe(specifier, target, phase), announced };
  }

  #whyNotDeferred(specifier: string, { file, kind, compiled }: Target, announced: boolean): string | undefined {
    if (announced)
      return `"${specifier}" is an entry, which may run as soon as the host loads it. To be sure of deferring it, take it out of \`entries\`.`;
    const runsAtLoad = `The deferred import "${specifier}" is evaluated at load`;
    if (!this.isForBundler && file?.endsWith(".node"))
      return `${runsAtLoad}: it is an import of a native addon, which Node 22 cannot load synchronously. Load it with a \`require\` from \`createRequire\`.`;
    if (compiled || kind === "json" || kind === "builtin") return undefined;
    return `${runsAtLoad} unless it is compiled too: the host runs an uncompiled module as it loads it. Have Babel compile it too, or load it with import().`;
  }

  forCall(importCall: ImportCall, specifier?: Specifier): Value {
    reportWarnings(this.sourceFile, warningOfMismatch(this.sourceFile.host, importCall, true));
    if (!specifier) return object(this.#computed(importCall));
    const ending = t.isStringLiteral(specifier) ? "" : (specifier.quasis.at(-1)?.value.cooked ?? "");
    const target = t.isStringLiteral(specifier)
      ? this.targetOf(specifier.value)
      : { file: undefined, kind: kindOfPath(`*${ending}`), compiled: false, isEntry: false };
    return object({
      ...this.#onDemand(specifier, importCall.phase, writtenType(importCall).type, target),
      native: !(target.compiled && target.file) && this.#native(importCall),
    });
  }

  #computed(importCall: ImportCall): LoadStrategy {
    const { path, phase, specifier } = importCall;
    this.tracerHints.addCall(importCall);
    const mayBeDefined =
      this.sourceFile.host.foldsImportCalls && phase === "evaluation" && isUndeclaredName(specifier, path.scope);
    return mayBeDefined
      ? { load: arrow(importNode(false, t.cloneNode(specifier))) }
      : { native: this.#native(importCall) };
  }

  /** The file's own `import()`, for Node. A later bundler has the load strategy's `load` to follow, if anything. */
  #native({ phase, options }: ImportCall): Value {
    if (this.isForBundler || phase !== "evaluation") return undefined;
    const specifier = t.identifier("specifier");
    for (const comment of [" @vite-ignore ", " webpackIgnore: true "]) t.addComment(specifier, "leading", comment);
    if (options && !isConstant(options))
      return arrow(importNode(false, specifier, t.identifier("options")), "specifier", "options");
    // Bundlers warn of all options but attributes that are written out. The linker rejects what is no object.
    if (options && !t.isObjectExpression(options)) return undefined;
    const written = options?.properties.length ? t.cloneNode(options) : undefined;
    return arrow(importNode(false, specifier, written), "specifier");
  }

  #onDemand(specifier: Specifier, phase: Phase, type: string | undefined, target: Target): LoadStrategy {
    this.resolvesAtRunTime = true;
    const url = (): t.Expression =>
      t.newExpression(t.identifier("URL"), [t.removeComments(t.cloneNode(specifier)), member(importMeta(), "url")]);
    const canLocate = phase === "source" && !this.sourceFile.isScript;
    if (phase === "source" && target.kind === "wasm") {
      this.tracerHints.add(patternOf(specifier)?.parts ?? []);
      return { url: canLocate && this.#outside(url(), specifier) };
    }

    const attribute = target.kind === "json" ? "json" : type === "json" || type === "any" ? undefined : type;
    const worker = t.newExpression(t.identifier("Worker"), [url(), object({ type: "module" }) as t.Expression]);
    return {
      load: arrow(importNode(false, specifier, typeOptions(attribute))),
      worker: canLocate && target.compiled && this.#outside(worker, specifier),
      ...this.#describe(t.isStringLiteral(specifier) ? specifier.value : "", target, phase),
    };
  }

  /** Moves a thunk out of the body, where the user's names could capture `URL` or `Worker`. */
  #outside(value: t.Expression, specifier: Specifier): t.Expression {
    // A template has to stay where its holes are in scope.
    if (t.isTemplateLiteral(specifier)) return arrow(value);
    const name = uniqueName(this.sourceFile.program.scope, "locate");
    this.locators.push(declare("const", name, arrow(value)));
    return t.identifier(name);
  }

  #describe(specifier: string, { file, kind, compiled, isEntry }: Target, phase: Phase): LoadStrategy {
    // A non-entry is known by its namespace.
    const withId = !compiled || isEntry || phase === "source";
    const query = isEntry ? "" : specifier.slice(withoutQuery(specifier).length);
    return {
      id: withId && file ? this.sourceFile.idOf(file) + query : undefined,
      entry: isEntry,
      kind: kind !== "javascript" && kind,
    };
  }

  #namespaceFor(specifier: string, type: string | undefined): string {
    return getOrCreate(this.#namespaces, JSON.stringify([specifier, type]), () => {
      const name = uniqueName(this.sourceFile.program.scope, `${stemOf(withoutQuery(specifier))}Module`);
      this.imports.push(importNamespace(name, specifier, type));
      return name;
    });
  }
}
