import { colours } from "./data";
import { clock, heightAt, type FilmData, type Take } from "./film";
import { shown, written } from "./units";

/** The page's legend uses the same. */
const paints = { locomotive: "#1d3557", loaded: "#6b7280", light: "#d6d9de", draft: "#174ea6", buff: "#c2380c", cylinder: "#0a9360" };

function caption(film: FilmData, take: Take, frame: number): string {
  const { along, speed, notch, remote, brake } = take.data;
  const [lead = 0, behind = 0, air = 0] = [notch[frame], remote[frame], brake[frame]].map((value) => Math.round(value ?? 0));
  const handle = (n: number): string => (n === 0 ? "idle" : `${n > 0 ? "power" : "dynamic brake"} ${String(Math.abs(n))}`);
  const seconds = film.seconds[frame] ?? 0;
  return [
    `${clock(seconds)}.${String(Math.floor((seconds % 1) * 10 + 1e-6))}`,
    `${shown("km").name} ${((film.ground.direction * (along[frame] ?? 0)) / 1000 / shown("km").size).toFixed(2)}`,
    written(speed[frame] ?? 0, "km/h"),
    handle(lead),
    ...(behind === lead ? [] : [`remote ${handle(behind)}`]),
    ...(air > 0 ? [`air brake ${String(air)} %`] : []),
  ].join(" · ");
}

/** Draws one frame: the train on its profile, heading right, under a bar for each coupler. */
export function drawScene(canvas: HTMLCanvasElement, width: number, height: number, film: FilmData, take: Take, frame: number): void {
  const ratio = Math.max(devicePixelRatio, 2); // sharp on paper too
  [canvas.width, canvas.height] = [width * ratio, height * ratio];
  const context = canvas.getContext("2d");
  if (!context) {
    return;
  }
  context.scale(ratio, ratio);
  context.font = "13px system-ui, sans-serif";
  const { vehicles, along } = take.data;
  const lengths = vehicles.map((vehicle) => Math.max(vehicle.length, 1));
  const length = lengths.reduce((sum, each) => sum + each, 0);
  const head = along[frame] ?? 0;
  const margin = 64;
  const scale = (width - margin - 24) / length;
  const x = (place: number): number => margin + (place - head + length) * scale;

  // One scale of height serves the whole window, so that a gradient looks the same in every frame.
  const { heights, step } = film.ground;
  const steepest = heights.reduce((most, h, i) => Math.max(most, Math.abs(h - (heights[i - 1] ?? h)) / step), 0.004);
  const middle = (heightAt(film, head) + heightAt(film, head - length)) / 2;
  const y = (place: number): number => 0.83 * height - ((heightAt(film, place) - middle) * 0.24 * height) / (steepest * length);
  context.beginPath();
  for (let px = 0; px <= width + 4; px += 4) {
    context.lineTo(px, y(head - length + (px - margin) / scale));
  }
  context.strokeStyle = colours.ground;
  context.stroke();
  context.lineTo(width + 4, height);
  context.lineTo(0, height);
  context.fillStyle = "#efe8dc";
  context.fill();

  const [zero, reach] = [0.36 * height + 8, 0.25 * height];
  for (const sign of [-1, 0, 1]) {
    context.fillStyle = colours.grid;
    context.fillRect(margin, zero - sign * reach, width - margin, 1);
    context.fillStyle = colours.text;
    context.fillText(written(sign * 127 * film.levelKn, "kN"), 0, zero - sign * reach + 4);
  }
  const [levels, cylinders] = [take.levelsAt(frame), take.cylindersAt(frame)];
  let front = head;
  let greatest = { level: 0, coupler: 0 };
  vehicles.forEach((vehicle, i) => {
    const back = front - (lengths[i] ?? 0);
    const [left, rail, size] = [x(back), y((front + back) / 2), Math.max(x(front) - x(back) - 1, 0.5)];
    const tall = vehicle.kind === "locomotive" ? 17 : 12;
    context.fillStyle = paints[vehicle.kind];
    context.fillRect(left, rail - tall - 1, size, tall);
    context.fillStyle = paints.cylinder;
    context.fillRect(left, rail + 1, size, 0.08 * (cylinders[i] ?? 0));
    const level = levels[i] ?? 0;
    const bar = Math.min(Math.max(0.7 * size, 1), 14);
    context.fillStyle = level > 0 ? paints.draft : paints.buff;
    context.fillRect(left - bar / 2, zero, bar, (-level / 127) * reach);
    if (Math.abs(level) > Math.abs(greatest.level)) {
      greatest = { level, coupler: i + 1 };
    }
    front = back;
  });
  const force = `about ${written(Math.abs(greatest.level) * film.levelKn, "kN")} ${greatest.level > 0 ? "draft" : "buff"}`;
  context.fillStyle = "#111827";
  context.fillText(caption(film, take, frame) + (greatest.coupler ? ` · ${force} at coupler ${String(greatest.coupler)}` : ""), 0, 13, width);
}
