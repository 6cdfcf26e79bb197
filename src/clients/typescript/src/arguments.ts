/** The compiler cannot vouch for what comes from JSON or from JavaScript. */
export function requireType(name: string, value: unknown, type: "bigint" | "string" | "number" | "function"): void {
  if (typeof value !== type || Number.isNaN(value)) {
    const hint = type === "bigint" ? ": send it as text, and pass BigInt(text)" : "";
    throw new TypeError(`${name} must be a ${type}, not ${Number.isNaN(value) ? "NaN" : typeof value}${hint}`);
  }
}
