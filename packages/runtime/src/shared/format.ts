export function outputIsNewer(): Error {
  return new Error(
    "This code was compiled for a newer runtime than the one installed. " +
      "Upgrade @phase-imports/runtime (or phase-imports, if that is what you installed).",
  );
}
