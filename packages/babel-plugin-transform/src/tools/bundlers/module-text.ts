import { quote } from "../../specifiers.js";

/** A generated module as it is being written. */
export class ModuleText {
  readonly lines: string[] = [];

  /** Gives the name that it binds. */
  import(specifier: string, form: "default" | "* as" | "defer * as", type?: string, comment?: string): string {
    const name = `imported${this.lines.length}`;
    const attributes = type ? ` with { type: ${quote(type)} }` : "";
    this.lines.push(
      `import ${form === "default" ? "" : `${form} `}${name} from ${comment ? `/*${comment}*/ ` : ""}${quote(specifier)}${attributes};`,
    );
    return name;
  }

  /** Gives the names that it binds. */
  importNames(specifier: string, names: string[]): string[] {
    const locals = names.map((name, index) => `imported${index}_${name.replace(/\W/g, "_")}`);
    const bindings = names.map((name, index) => `${quote(name)} as ${locals[index]}`);
    this.lines.push(`import { ${bindings.join(", ")} } from ${quote(specifier)};`);
    return locals;
  }
}

/** An object with a getter for each name. V8 inlines getters that are on a prototype. */
export function gettersFor(names: string[], values: string[]): string {
  // Only as a computed key may one be called "constructor".
  const keyOf = (name: string): string => (name === "constructor" ? `[${quote(name)}]` : quote(name));
  return `new class { ${names.map((name, index) => `get ${keyOf(name)}() { return ${values[index]}; }`).join(" ")} }()`;
}
