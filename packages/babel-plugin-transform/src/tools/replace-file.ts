const { renameSync, writeFileSync } = process.getBuiltinModule("fs");

/** Other processes see the old file or the new, and never a part of one. */
export function replaceFile(path: string, data: string | Uint8Array, mode?: number): void {
  const temporary = `${path}.${process.pid}.${Math.random()}`;
  writeFileSync(temporary, data, { mode });
  renameSync(temporary, path);
}
