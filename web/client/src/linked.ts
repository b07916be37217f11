import uPlot from "uplot";
import { colours } from "./data";
import { shown } from "./units";

const font = "12px system-ui, sans-serif";

export const line = { width: 1.75, points: { show: false } };

/** What charts are drawn against: distance or time. */
export interface Axis {
  values: number[];
  name: string;
  /** Write a value under the chart, and in its legend. */
  tick: (value: number) => string;
  read: (value: number) => string;
  /** How far a zoom shows on each side. */
  reach: number;
  steps?: number[];
}

/** Charts that share one axis, one cursor and one zoom. */
export class LinkedCharts {
  private readonly charts: uPlot[] = [];
  private readonly resizer = new ResizeObserver(() => {
    this.fit();
  });

  constructor(readonly axis: Axis) {
    this.resizer.observe(document.body);
    // No observer is told of the page's width on paper in time.
    matchMedia("print").addEventListener("change", () => {
      this.fit();
    });
  }

  private fit(): void {
    for (const chart of this.charts) {
      chart.batch(() => {
        chart.setSize({ width: chart.root.parentElement?.clientWidth ?? chart.width, height: chart.height });
      });
    }
  }

  remove(): void {
    this.resizer.disconnect();
    for (const chart of this.charts.splice(0)) {
      chart.destroy();
    }
  }

  /** The value on the axis under the pointer, if that is over a chart. */
  pointedAt(): number | undefined {
    const chart = this.charts.find((each) => each.over.matches(":hover"));
    return chart?.posToVal(chart.cursor.left ?? 0, "x");
  }

  /** Draws into the element with an id, if the page has it. The columns are in a metric unit. */
  add(id: string, height: number, unit: string, columns: (number | null)[][], options: Partial<uPlot.Options> & { y?: uPlot.Axis }): void {
    const holder = document.getElementById(id);
    if (!holder) {
      return;
    }
    const { values, tick, read, steps } = this.axis;
    const { name, size } = shown(unit);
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
            { ...axis, size: 32, gap: 10, values: (_, ticks) => ticks.map(tick), space: 90, ...(steps && { incrs: steps }) },
            { ...axis, size: 50, label: name, labelSize: 16, ...y },
          ],
          series: [{ label: this.axis.name, value: (_, at: number | null) => (at === null ? "–" : read(at)) }, ...(options.series ?? [])],
        },
        [values, ...columns.map((column) => column.map((x) => (x === null ? null : x / size)))],
        holder,
      ),
    );
  }

  /** Shows a stretch around a value, or with none the whole axis. */
  zoom(around?: number): void {
    const { values, reach } = this.axis;
    const [first = 0, last = 0] = [values[0], values[values.length - 1]];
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
  return (_, value) => (value === null ? "–" : `${Math.round(value).toLocaleString("en")} ${shown(unit).name}`);
}
