// The parsers of Babel, Vue and Svelte refuse phase imports. So the syntax is out of sight while other plugins run:
// `import defer * as a from "x"` becomes `import * as a from "defer~x"`, and `import.defer` a name. No line moves.
import { findImports, MAY_HAVE_PHASE, skipTrivia } from "../../syntax/find-imports.js";

export const MAY_BE_MASKED = /["'](?:defer|source)~|_phase\$(?:defer|source)/;

export type Edit = [start: number, end: number, text: string];

export function applyEdits(code: string, edits: Edit[]): string {
  let position = 0;
  let result = "";
  for (const [start, end, text] of edits.sort(([left], [right]) => left - right)) {
    result += code.slice(position, start) + text;
    position = end;
  }
  return result + code.slice(position);
}

export function maskText(code: string, path: string): string {
  const edits = (MAY_HAVE_PHASE.test(code) ? findImports(code, path) : []).flatMap(
    ({ phase, isCall, start, specifierStart }): Edit[] => {
      if (phase === "evaluation") return [];
      const word = skipTrivia(code, start + "import".length);
      const end = word + phase.length;
      if (isCall) return [[start, end, `_phase$${phase}${code.slice(start, end).replace(/[^\n]/g, "")}`]];
      return [
        [word, code[end] === " " ? end + 1 : end, ""],
        [specifierStart, specifierStart, `${phase}~`],
      ];
    },
  );
  return applyEdits(code, edits);
}

export function unmaskText(code: string): string {
  if (!MAY_BE_MASKED.test(code)) return code;
  const edits = findImports(code, ".js").flatMap(({ isCall, specifier = "", start, specifierStart }): Edit[] => {
    const phase = ["defer", "source"].find((each) => specifier.startsWith(`${each}~`));
    if (!phase || isCall) return [];
    const end = start + "import".length;
    // Another plugin has dropped its binding, as unused.
    const binding =
      /["']/.test(code[skipTrivia(code, end)] ?? "") && `${phase === "defer" ? "* as " : ""}_phase_unused${start} from`;
    return [
      [end, end, ` ${phase}${binding ? ` ${binding}` : ""}`],
      [specifierStart, specifierStart + phase.length + 1, ""],
    ];
  });
  return applyEdits(code, edits)
    .replaceAll("_phase$defer", "import.defer")
    .replaceAll("_phase$source", "import.source");
}
