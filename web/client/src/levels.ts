// A page embeds coupler forces as levels: one signed byte each, in base 64. Draft is positive, and buff negative.

import { formatQuantity } from "./units";

/** The level at the end of the scale. */
export const fullLevel = 127;

/** The level of a place that has no samples. */
export const unknownLevel = -128;

export function decodeBytes(base64: string): Int8Array {
  return Int8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
}

/** Describes a level, as in "about 400 kN buff". One level stands for levelKn. */
export function describeLevel(level: number, levelKn: number): string {
  return `about ${formatQuantity(Math.abs(level) * levelKn, "kN")} ${level < 0 ? "buff" : "draft"}`;
}
