import uPlot from "uplot";
import { colours, type ChartData } from "./data";

const font = "12px system-ui, sans-serif";

/** Charts that share one distance axis, one cursor and one zoom. */
export class LinkedCharts {
  private readonly charts: uPlot[] = [];

  constructor(private readonly data: ChartData) {
    new ResizeObserver(() => {
      for (const chart of this.charts) {
        chart.setSize({ width: chart.root.parentElement?.clientWidth ?? chart.width, height: chart.height });
      }
    }).observe(document.body);
  }

  /** Draws into the element with an id, if the page has it. */
  add(id: string, height: number, unit: string, columns: (number | null)[][], options: Partial<uPlot.Options> & { y?: uPlot.Axis }): void {
    const holder = document.getElementById(id);
    if (!holder) {
      return;
    }
    const position = (km: number): number => km * this.data.direction + 0; // adding 0 turns -0 into 0
    const axis = { font, labelFont: font, stroke: colours.text, grid: { stroke: colours.grid, width: 1 }, ticks: { show: false } };
    const { y, ...rest } = options;
    this.charts.push(
      new uPlot(
        {
          ...rest,
          width: holder.clientWidth,
          height,
          padding: [8, 16, 0, 0],
          scales: { x: { time: false }, ...options.scales },
          cursor: { y: false, sync: { key: "distance" }, points: { size: 6 } },
          axes: [
            { ...axis, size: 32, gap: 10, values: (_, ticks) => ticks.map((km) => `km ${position(km).toLocaleString("en")}`), space: 90 },
            { ...axis, size: 50, label: unit, labelSize: 16, ...y },
          ],
          series: [{ label: "km", value: (_, km: number | null) => (km === null ? "–" : position(km).toFixed(2)) }, ...(options.series ?? [])],
        },
        [this.data.km, ...columns],
        holder,
      ),
    );
  }

  /** Shows a stretch around a distance, or with none the whole trip. */
  zoom(around?: number): void {
    const first = this.data.km[0] ?? 0;
    const last = this.data.km[this.data.km.length - 1] ?? 0;
    const reach = 2.5; // km
    const range = around === undefined ? { min: first, max: last } : { min: Math.max(first, around - reach), max: Math.min(last, around + reach) };
    for (const chart of this.charts) {
      chart.setScale("x", range);
    }
  }
}

/** Runs a drawing clipped to the plotting area. */
export function withinPlot(chart: uPlot, draw: (context: CanvasRenderingContext2D) => void): void {
  const { ctx, bbox } = chart;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  draw(ctx);
  ctx.restore();
}

export function withUnit(unit: string): (chart: uPlot, value: number | null) => string {
  return (_, value) => (value === null ? "–" : `${Math.round(value).toLocaleString("en")} ${unit}`);
}
