import uPlot from "uplot";
import { colours, type ChartData } from "./data";
import { addForceMap } from "./forcemap";
import { line, LinkedCharts, withUnit, withinPlot } from "./linked";
import { shown } from "./units";

/** Tints the stretches where the plan coasts, and greys those that it could not change or that were left out. */
function shadeRegimes(chart: uPlot, data: ChartData): void {
  const tints: Record<string, string> = { coast: "#dcf5e8", "as driven": "#eceef1", "": "#eceef1" };
  withinPlot(chart, (context) => {
    for (let first = 0, i = 1; i < data.km.length; i++) {
      if (data.regime[i + 1] === data.regime[i]) {
        continue;
      }
      const tint = tints[data.regime[i] ?? ""];
      if (tint) {
        const left = chart.valToPos(data.km[first] ?? 0, "x", true);
        context.fillStyle = tint;
        context.fillRect(left, chart.bbox.top, chart.valToPos(data.km[i] ?? 0, "x", true) - left, chart.bbox.height);
      }
      first = i;
    }
  });
}

function nameStations(chart: uPlot, data: ChartData): void {
  withinPlot(chart, (context) => {
    const gap = 4 * uPlot.pxRatio;
    const { left, top, width, height } = chart.bbox;
    context.font = `${String(12 * uPlot.pxRatio)}px system-ui, sans-serif`;
    context.textAlign = "left";
    context.textBaseline = "top";
    context.fillStyle = colours.text;
    let taken = -Infinity;
    for (const station of data.stations) {
      const x = chart.valToPos(station.km, "x", true);
      const length = context.measureText(station.name).width;
      const start = x + gap + length > left + width ? x - gap - length : x + gap;
      context.fillRect(x, top, uPlot.pxRatio, height);
      if (start > taken && x >= left && x <= left + width + 1) {
        context.fillText(station.name, start, top);
        taken = start + length + gap;
      }
    }
  });
}

export function showTrip(data: ChartData): void {
  const { name, size } = shown("km");
  const onRoute = (km: number): number => (km * data.direction) / size + 0; // adding 0 turns -0 into 0
  const charts = new LinkedCharts({
    values: data.km,
    name,
    steps: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000].map((step) => step * size),
    tick: (km) => `${name} ${onRoute(km).toLocaleString("en")}`,
    read: (km) => onRoute(km).toFixed(2),
    reach: 2.5,
  });

  charts.add("speed", 300, "km/h", [data.limit, data.recommended, data.recorded], {
    scales: { y: { range: (_chart, _least, most) => [0, 1.08 * most] } },
    series: [
      { ...line, label: "Limit", stroke: colours.limit, dash: [6, 4], width: 1.25, value: withUnit("km/h") },
      { ...line, label: "Recommended", stroke: colours.recommended, value: withUnit("km/h") },
      { ...line, label: "Recorded", stroke: colours.recorded, value: withUnit("km/h") },
    ],
    hooks: { drawClear: [(chart) => { shadeRegimes(chart, data); }] },
  });

  charts.add("profile", 150, "height, m", [data.height], {
    scales: { y: { range: (_chart, least, most) => [least - 0.1 * (most - least) - 1, most + 0.25 * (most - least) + 1] } },
    series: [{ ...line, label: "Height", stroke: colours.ground, fill: "#efe8dc", fillTo: (chart) => chart.scales.y?.min ?? 0, value: withUnit("m") }],
    hooks: { draw: [(chart) => { nameStations(chart, data); }] },
  });

  addForceMap(charts, data.forces, data.impacts);

  charts.add("excess", 150, "kWh", [data.excess], {
    series: [{ ...line, label: "Drawn beyond the plan", stroke: colours.excess, fill: "#fdf0dd", value: withUnit("kWh") }],
  });

  for (const button of document.querySelectorAll<HTMLElement>("[data-zoom]")) {
    button.addEventListener("click", () => {
      const position = button.dataset.zoom;
      charts.zoom(position ? Number(position) * data.direction : undefined);
      document.getElementById("charts")?.scrollIntoView({ behavior: "smooth" });
    });
  }
}
