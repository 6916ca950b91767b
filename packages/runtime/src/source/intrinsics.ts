import { registry } from "../shared/registry.js";
import { RECORD_LOOKUP, sourceRecordOf } from "../shared/source-record.js";

/** The same as TypeScript 7.1's global of this name, which is the type of every source import there. */
export interface AbstractModuleSource {
  readonly [Symbol.toStringTag]: string;
}

export interface ModuleSource extends AbstractModuleSource {
  /** Always "ModuleSource". As that literal type, it would refuse what TypeScript gives for `import source`. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  readonly [Symbol.toStringTag]: any;
}

/** Calling or constructing one is a TypeError: they exist for `instanceof`. */
export type SourceConstructor<Instance> = (abstract new () => Instance) & { readonly prototype: Instance };

export interface Intrinsics {
  AbstractModuleSource: SourceConstructor<AbstractModuleSource>;
  ModuleSource: SourceConstructor<ModuleSource>;
}

function abstractClass<Instance>(name: string): SourceConstructor<Instance> {
  const constructor = class {
    constructor() {
      throw new TypeError(`${name} cannot be constructed. Get a source with \`import source\` or import.source().`);
    }
  };
  // Set as data, so that it survives a minifier.
  return Object.defineProperty(constructor, "name", { value: name }) as unknown as SourceConstructor<Instance>;
}

function inherit(child: { prototype: object }, parent: { prototype: object }): void {
  Reflect.setPrototypeOf(child, parent);
  Reflect.setPrototypeOf(child.prototype, parent.prototype);
}

function isWasmModule(value: unknown): boolean {
  try {
    WebAssembly.Module.exports(value as WebAssembly.Module);
    return true;
  } catch {
    return false;
  }
}

/** Extends the host's getter where there is one, since that knows only its own kinds of source. */
function defineToStringTag(prototype: object): void {
  const hostGetter = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.get;
  const accessor = {
    get [Symbol.toStringTag](): string | undefined {
      if (isWasmModule(this)) return "WebAssembly.Module";
      return sourceRecordOf(this) ? "ModuleSource" : (hostGetter?.call(this) as string | undefined);
    },
  };
  Reflect.defineProperty(prototype, Symbol.toStringTag, {
    ...Object.getOwnPropertyDescriptor(accessor, Symbol.toStringTag),
    enumerable: false,
  });
}

function createAbstractModuleSource(): Intrinsics["AbstractModuleSource"] {
  const WasmModule = typeof WebAssembly === "object" ? WebAssembly.Module : undefined;
  const inherited = WasmModule && (Object.getPrototypeOf(WasmModule) as Intrinsics["AbstractModuleSource"]);
  if (inherited?.name === "AbstractModuleSource") return inherited;

  const created = abstractClass<AbstractModuleSource>("AbstractModuleSource");
  if (WasmModule) inherit(WasmModule, created);
  return created;
}

function createIntrinsics(): Intrinsics {
  const AbstractModuleSource = createAbstractModuleSource();
  defineToStringTag(AbstractModuleSource.prototype);

  const ModuleSource = abstractClass<ModuleSource>("ModuleSource");
  inherit(ModuleSource, AbstractModuleSource);
  const { records } = registry();
  Object.defineProperty(ModuleSource.prototype, RECORD_LOOKUP, { value: (source: object) => records.get(source) });
  return { AbstractModuleSource, ModuleSource };
}

export function intrinsics(): Intrinsics {
  return (registry().intrinsics ??= createIntrinsics()) as Intrinsics;
}
