export function warn(message: string): void {
  console.warn(`PhaseImportsWarning: ${message}`);
}
