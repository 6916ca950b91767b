/** The only way that a user's text enters a generated module. */
export function quote(text: string): string {
  return JSON.stringify(text);
}
