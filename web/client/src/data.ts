/** What the page embeds for its charts. web/chartdata.go writes it. Distances are km in the direction of travel. */
export interface ChartData {
  /** Multiplies a distance to give the position on the route: 1 or -1. */
  direction: number;
  km: number[];
  height: number[];
  limit: number[];
  recorded: number[];
  recommended: (number | null)[];
  regime: string[];
  /** The energy drawn beyond the plan's so far, in kWh. */
  excess: number[];
  stations: { name: string; km: number }[];
  impacts: Impact[];
  forces: Forces;
}

/** Signed bytes of levelKn in base 64, for each coupler of each cell along a chart's axis. */
export interface Forces {
  from: number;
  cell: number;
  couplers: number;
  levelKn: number;
  levels: string;
}

export interface Impact {
  runIn: boolean;
  /** Where it is on the chart's axis. */
  at: number;
  coupler: number;
}

/** Decodes base 64 as signed bytes. */
export function bytesOf(text: string): Int8Array {
  return Int8Array.from(atob(text), (byte) => byte.charCodeAt(0));
}

export const colours = {
  recorded: "#1d3557",
  recommended: "#0a9360",
  limit: "#c1272d",
  ground: "#8a7355",
  excess: "#b45309",
  grid: "#e8eaee",
  text: "#4b5563",
};
