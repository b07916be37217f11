import uPlot from "uplot";
import { bytesOf, type Forces, type Impact } from "./data";
import { withinPlot, type LinkedCharts } from "./linked";
import { written } from "./units";

const unknown = -128;

/** White at no force; blue toward full draft, orange toward full buff. The page's legend uses the same ends. */
function shade(level: number): number[] {
  if (level === unknown) {
    return [214, 217, 222, 255];
  }
  const end = level > 0 ? [23, 78, 166] : [194, 56, 12];
  const share = Math.abs(level) / 127;
  return [...end.map((channel) => 255 + (channel - 255) * share), 255];
}

function paint(levels: Int8Array, couplers: number): HTMLCanvasElement {
  const picture = document.createElement("canvas");
  picture.width = levels.length / couplers;
  picture.height = couplers;
  const pixels = new ImageData(picture.width, picture.height);
  levels.forEach((level, i) => {
    pixels.data.set(shade(level), 4 * ((i % couplers) * picture.width + Math.floor(i / couplers)));
  });
  picture.getContext("2d")?.putImageData(pixels, 0, 0);
  return picture;
}

function markImpacts(chart: uPlot, context: CanvasRenderingContext2D, impacts: Impact[]): void {
  const size = 7 * uPlot.pxRatio;
  context.lineWidth = 2 * uPlot.pxRatio;
  context.strokeStyle = "#111827";
  for (const impact of impacts) {
    const x = chart.valToPos(impact.at, "x", true);
    const y = chart.valToPos(impact.coupler, "y", true);
    context.beginPath();
    if (impact.runIn) {
      context.arc(x, y, size, 0, 2 * Math.PI);
    } else {
      context.rect(x - 0.7 * size, y - 0.7 * size, 1.4 * size, 1.4 * size);
    }
    context.stroke();
  }
}

export function addForceMap(charts: LinkedCharts, forces: Forces, impacts: Impact[]): void {
  const { from, cell, couplers, levelKn } = forces;
  if (couplers === 0) {
    return;
  }
  const levels = bytesOf(forces.levels);
  const picture = paint(levels, couplers);

  const readOut = (chart: uPlot): string => {
    const { left = -1, top = -1 } = chart.cursor;
    const coupler = Math.round(chart.posToVal(top, "y"));
    const level = levels[Math.floor((chart.posToVal(left, "x") - from) / cell) * couplers + coupler - 1];
    if (left < 0 || !chart.over.matches(":hover") || coupler < 1 || coupler > couplers || level === undefined) {
      return "–";
    }
    const force = level === unknown ? "no samples" : `about ${written(Math.abs(level) * levelKn, "kN")} ${level < 0 ? "buff" : "draft"}`;
    return `${String(coupler)}: ${force}`;
  };

  charts.add("forces", 280, "coupler, from the head", [charts.axis.values.map(() => null)], {
    scales: { y: { dir: -1, range: [0.5, couplers + 0.5] } },
    y: { incrs: [1, 2, 5, 10, 20, 50, 100, 200] },
    series: [{ label: "Coupler" }],
    hooks: {
      setCursor: [
        (chart) => {
          const legend = chart.root.querySelector(".u-series:last-child .u-value");
          // After uPlot has written its own value there.
          queueMicrotask(() => legend?.replaceChildren(readOut(chart)));
        },
      ],
      draw: [
        (chart) => {
          withinPlot(chart, (context) => {
            const left = chart.valToPos(from, "x", true);
            const width = chart.valToPos(from + cell * picture.width, "x", true) - left;
            context.imageSmoothingEnabled = width < picture.width;
            context.drawImage(picture, left, chart.bbox.top, width, chart.bbox.height);
          });
          const visible = (at: number): boolean => at >= (chart.scales.x?.min ?? 0) && at <= (chart.scales.x?.max ?? 0);
          chart.ctx.save();
          markImpacts(chart, chart.ctx, impacts.filter((impact) => visible(impact.at)));
          chart.ctx.restore();
        },
      ],
    },
  });
}
