/** Each metric unit's US counterpart, and its size in the metric one. web/units.go has the same. */
const customary: Record<string, [string, number] | undefined> = {
  km: ["mi", 1.609344],
  "km/h": ["mph", 1.609344],
  kN: ["kips", 4.4482216152605],
  m: ["ft", 0.3048],
  "height, m": ["height, ft", 0.3048],
};

/** The unit that the page shows in place of a metric one. */
export function shown(unit: string): { name: string; size: number } {
  const [name, size] = (document.documentElement.dataset.units === "us" ? customary[unit] : undefined) ?? [unit, 1];
  return { name, size };
}

export function written(value: number, unit: string): string {
  const { name, size } = shown(unit);
  return `${Math.round(value / size).toLocaleString("en")} ${name}`;
}
